package shopfile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
)

// FuzzRead reads two files under some options, whose bits are those of a number.
func FuzzRead(f *testing.F) {
	for _, seeds := range []map[string]string{savedForms, badTables, badBenchmarks} {
		for _, key := range slices.Sorted(maps.Keys(seeds)) {
			f.Add(key, routings, byte(0))
			f.Add(seeds[key], routings, byte(0))
		}
	}
	for _, books := range []map[string]book{layouts, routes, joins} {
		for i, name := range slices.Sorted(maps.Keys(books)) {
			files := books[name].files()
			f.Add(string(files[0].Data), string(files[len(files)-1].Data), byte(i*37))
		}
	}
	f.Fuzz(func(t *testing.T, first, second string, bits byte) {
		options, files := monday, []File{{"a", []byte(first)}, {"b.csv", []byte(second)}}
		options.RepeatedRows = []string{"", "steps", "alternatives", "jobs"}[bits&3]
		options.SkipUnmatched, options.WaitWithoutMachine = bits&4 != 0, bits&8 != 0
		if kinds, i := Kinds(), int(bits>>4); i > 0 && i <= len(kinds) {
			options.Tables = []Table{{Path: "a", Kind: kinds[i-1]}}
		} else if i == 15 {
			options.Tables = []Table{{Path: "a", Transposed: true, Machines: []string{"Cut"}}}
		}
		for n := range files {
			reading, err := Read(files[:n+1], options)
			if err == nil && len(reading.Instances) == 0 {
				t.Fatal("neither an instance nor an error")
			}
			for _, instance := range reading.Instances {
				if err := checkShop(instance.Shop); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}

func checkShop(shop *models.Shop) error {
	names := map[string]bool{"": true}
	for _, job := range shop.Jobs {
		sound := !names[job.Name] && len(job.Operations) > 0 && job.Release >= 0 && !math.IsNaN(job.Weight) && job.Worked >= 0 &&
			(!job.Running || job.Operations[0].Options() == 1) && !slices.ContainsFunc(job.After, func(j int) bool { return j >= len(shop.Jobs) })
		for _, op := range job.Operations {
			machines := map[int]bool{}
			for i := range op.Options() {
				o := op.Option(i)
				sound = sound && o.Time >= 0 && o.Time <= models.MaxTime && o.Machine < len(shop.Machines) && !machines[o.Machine] &&
					(!o.Ranged || o.Min <= o.Time && o.Time <= o.Max) && int(op.Family()) <= len(shop.Families)
				machines[o.Machine] = true
			}
		}
		if names[job.Name] = true; !sound {
			return fmt.Errorf("%+v is not a job", job)
		}
	}
	if len(shop.Jobs) == 0 {
		return fmt.Errorf("%s has no jobs", shop.Name)
	}
	return nil
}
