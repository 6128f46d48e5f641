package shopfile

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// The sizes come from a count of the files by a separate program. Work is at each operation's shortest.
func TestPublicExportsHaveTheirSizes(t *testing.T) {
	dated := naming("machine", "task_name", "release", "start_date")
	dated.Start, dated.HasStart, dated.DateOrder = monday.Start, true, "dmy"
	for folder, c := range map[string]struct {
		options    Options
		want, note string
	}{
		"mirabaraka":    {dated, "4 jobs, 9 operations with 9 options and 42.60 of work, 5 waits of 6.80", "suggests operators"},
		"mcfadden":      {Options{}, "50 jobs, 222 operations with 679 options and 27154.35 of work, 0 waits of 0.00", "likely the other way round"},
		"lots":          {naming("quantity", ""), "100 jobs, 100 operations with 527 options and 9260.00 of work, 0 waits of 0.00", `"STATUS" may say`},
		"pratt-whitney": {Options{WaitWithoutMachine: true}, "127 jobs, 266 operations with 266 options and 762.00 of work, 31 waits of 97.00", "scrap or rework"},
	} {
		paths, _ := filepath.Glob(publicData(t, "exports/"+folder+"/*.csv"))
		var files []File
		for _, path := range paths {
			data, err := ReadFile(path)
			if files = append(files, File{path, data}); err != nil {
				t.Fatal(err)
			}
		}
		reading, err := Read(files, c.options)
		if err != nil || len(reading.Instances) != 1 {
			t.Fatalf("%s: %d instances, %v", folder, len(reading.Instances), err)
		}
		shop := reading.Instances[0].Shop
		var operations, options, waits int
		var work, waited float64
		for _, job := range shop.Jobs {
			for _, op := range job.Operations {
				if op.IsWait() {
					waits, waited = waits+1, waited+op.Time().Float()
				} else {
					operations, options, work = operations+1, options+op.Options(), work+op.Time().Float()
				}
			}
		}
		got := fmt.Sprintf("%d jobs, %d operations with %d options and %.2f of work, %d waits of %.2f", len(shop.Jobs), operations, options, work, waits, waited)
		if notes := strings.Join(reading.Notes, "\n"); got != c.want || !strings.Contains(notes, c.note) {
			t.Errorf("%s has %s, want %s, and a note with %q in:\n%s", folder, got, c.want, c.note, notes)
		}
	}
}
