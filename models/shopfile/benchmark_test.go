package shopfile

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/shopsim/shopsim/models"
)

// publicData returns the path of public test files, which are not part of the project.
func publicData(t *testing.T, name string) string {
	t.Helper()
	const folder = "../../../shared/data"
	if _, err := os.Stat(folder); err != nil && os.Getenv("CI") != "true" {
		t.Skip("the public instances are not here:", err)
	}
	return filepath.Join(folder, name)
}

func parse(path string, data []byte) ([]*models.Shop, error) {
	reading, err := Read([]File{{path, data}}, Options{})
	var shops []*models.Shop
	for _, instance := range reading.Instances {
		shops = append(shops, instance.Shop)
	}
	return shops, err
}

func mustRead(t *testing.T, path string) []*models.Shop {
	t.Helper()
	data, err := ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	shops, err := parse(path, data)
	if err != nil {
		t.Fatal(err)
	}
	return shops
}

func sameShop(a, b *models.Shop) bool {
	sameJob := func(x, y models.Job) bool {
		x.StepNames, y.StepNames = nil, nil // they are kept as each file spells them
		return reflect.DeepEqual(x, y)
	}
	return slices.EqualFunc(a.Jobs, b.Jobs, sameJob) && reflect.DeepEqual(a.Machines, b.Machines)
}

func TestPublicInstancesLoadAndAgree(t *testing.T) {
	library, taillard := mustRead(t, publicData(t, "formats/jobshop1.txt")), mustRead(t, publicData(t, "formats/tai015_15.txt"))
	paths, _ := filepath.Glob(publicData(t, "jsplib/*"))
	if len(library) != 82 || len(taillard) != 10 || len(paths) < 60 {
		t.Fatalf("%d, %d and %d instances", len(library), len(taillard), len(paths))
	}
	for _, path := range paths {
		shop := mustRead(t, path)[0]
		i := slices.IndexFunc(library, func(s *models.Shop) bool { return s.Name == shop.Name })
		switch {
		case shop.Name == "ta01" && !sameShop(shop, taillard[0]):
			t.Error("ta01 differs between its files")
		case !strings.HasPrefix(shop.Name, "ta") && (i < 0 || !sameShop(shop, library[i])):
			t.Errorf("%s differs between its files", shop.Name)
		}
	}
}

func TestLayoutsOfOneShopAgree(t *testing.T) {
	want := &models.Shop{Machines: []models.Machine{{Name: "M1", Units: 1}, {Name: "M0", Units: 1}}, Jobs: []models.Job{
		{Name: "J1", Due: models.NoDue, Weight: NoWeight, Operations: []models.Operation{
			models.NewOperation(0, models.TimeOf(3), 0), models.NewOperation(1, models.TimeOf(4.5), 0)}},
	}}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("1 2\r\n1 3 0 4.5\r\n")
	for _, text := range []string{
		"1 2\n1 3 0 4.5", "\ufeff# a comment\r\n1\t2\r\n\r\n 1 3 0 4.5 # another\r\n", "1 2\r1 3 0 4.5\r", wide,
		"Caf\xe9 instance, no mark\n1 2\n1 3 0 4.5", "1 2\n2 3 1 4.5", "1 2\n3 4.5\n2 1",
		"Nb of jobs\n1 2 99 98\nTimes\n3 4.5\nMachines\n2 1\n", "instance x\n+++\nA 1x2 shop\n1 2\n1 3 0 4.5\n+++ EOF +++",
	} {
		if shops, err := parse("dir/one.txt", []byte(text)); err != nil || shops[0].Name != "one" || !sameShop(shops[0], want) {
			t.Errorf("%q gives %+v, %v", text, shops, err)
		}
	}
}

var badBenchmarks = map[string]string{
	"":                         "holds no shop",
	"2 2\n0 1 1 1":             "line 1: this size needs 2 rows",
	"1 2\n0 1 1 1\n0 1 1 1":    "line 3",
	"1 2\n0 1 1":               "line 2: expected 4 numbers, found 3",
	"1 2\n0 1 2 1":             "line 2: machine 2 is not among the 2",
	"1 2\n0 1 1 -1":            `line 2: "-1" is not a time`,
	"1 2\n0 1 1 NaN":           `line 2: "NaN" is not a time`,
	"0 2":                      "line 1: expected the numbers of jobs and machines",
	"999999999 10":             "beyond the limit",
	"1 2 1\n2 1 1 4 3 1":       "line 2: the line ends where a time is expected",
	"1 2 1\n2 0 5":             "line 2: expected an operation's number of machines",
	"1 9 1\n2 2 1 4 1 5 1 2 3": "two times on machine 1",
	"1 2 1\n1 1 3 4 7":         "line 2: 1 numbers follow",
	"2 2\n9 8\n7 6":            "is an open shop, which is not modelled, or a flow shop",
	"1 1\nprocessing times :\n4\nmachines :\n1": "Open shops are not modelled",
	"Job: A\nOper: Saw;soon;A":                  `line 2: "soon" is not a time`,
	"instance a\ninstance b":                    "line 1",
	"\x00\x01\x02\x03\x04":                      "not a text file",
}

func TestBadFilesNameTheLine(t *testing.T) {
	for text, want := range badBenchmarks {
		if _, err := parse("bad.txt", []byte(text)); err == nil || !strings.Contains(err.Error(), "bad.txt: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

// outline writes a shop's jobs on one line, such as "A: Saw 4, Mill 2|Lathe 3, wait 1; B: Saw 2".
func outline(shop *models.Shop) string {
	var jobs []string
	for _, job := range shop.Jobs {
		var steps []string
		for _, op := range job.Operations {
			var options []string
			for i := range op.Options() {
				option, name := op.Option(i), "wait"
				if !op.IsWait() {
					name = shop.Machines[option.Machine].Name
				}
				text := fmt.Sprint(name, " ", option.Time)
				if option.Ranged {
					text += fmt.Sprintf(" (%v-%v)", option.Min, option.Max)
				}
				options = append(options, text)
			}
			if steps = append(steps, strings.Join(options, "|")); op.Family() != models.NoFamily {
				steps[len(steps)-1] += " " + shop.Families[op.Family()-1]
			}
		}
		jobs = append(jobs, job.Name+outlineFacts(shop, job)+": "+strings.Join(steps, ", "))
	}
	return strings.Join(jobs, "; ")
}

func outlineFacts(shop *models.Shop, job models.Job) (text string) {
	add := func(present bool, name string, value any) {
		if present {
			text += fmt.Sprint(" ", name, "=", value)
		}
	}
	add(job.Release != 0, "release", job.Release)
	add(job.Due != models.NoDue, "due", job.Due)
	add(job.Weight != NoWeight, "weight", job.Weight)
	add(job.StepsDone > 0, "done", job.StepsDone)
	add(job.Running, "worked", job.Worked)
	for _, j := range job.After {
		add(true, "after", shop.Jobs[j].Name)
	}
	return text
}

func TestBenchmarkFormats(t *testing.T) {
	const flexible, uneven, flow = "J1: M0 4|M2 6, M1 5; J2: M2 3", "J1: M0 4; J2: M1 5, M0 2, M1 3", "J1: M0 5, M1 7; J2: M0 8, M1 2; J3: M0 3, M1 9"
	for text, want := range map[string]string{
		"2 3 1.33\n2 2 1 4 3 6 1 2 5\n1 1 3 3":                             flexible,
		"2 3\n2 2 0 4 2 6 1 1 5\n1 1 2 3":                                  flexible,
		"2 9 7\n2\n2 1 4 3 6\n1 2 5\n1\n1 3 3":                             flexible,
		"2 2\n0 4\n1 5 0 2 1 3":                                            uneven,
		"2 2\n0 4 -1 -1 -1 -1\n1 5 0 2 1 3":                                uneven,
		"2 2\n1 0 4\n3 1 5 0 2 1 3":                                        uneven,
		"jobs, machines, seed :\n3 2 77\nprocessing times :\n5 8 3\n7 2 9": flow,
		"3 2\n5 8 3\n7 2 9":                                                flow,
		"Shop: Job\nJob: #1\n RGB: 1;2;3\n Release: 2\n Due: 9\n Weight: 3\n Oper: Saw;4;A\n Oper: Mill;1;A\nJob: B\n Oper: Mill;6;A": "#1 release=2 due=9 weight=3: Saw 4, Mill 1; B: Mill 6",
	} {
		if shops, err := parse("one.txt", []byte(text)); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := outline(shops[0]); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestTheExtensionSettlesRowsThatFitTwoFormats(t *testing.T) {
	for path, want := range map[string]string{"a.txt": "J1: M0 1, M1 7", "a.fjs": "J1: M1 7"} {
		if shops, err := parse(path, []byte("1 2\n1 1 2 7")); err != nil || outline(shops[0]) != want {
			t.Errorf("%s gives %v, %v", path, shops, err)
		}
	}
}

func TestPublicFlexibleShopsHaveTheirPublishedSizes(t *testing.T) {
	file, err := os.Open(publicData(t, "fjsp/bounds.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if paths, _ := filepath.Glob(publicData(t, "fjsp/*/*.fjs")); err != nil || len(paths) != len(rows)-1 {
		t.Fatalf("%d files, %d rows, %v", len(paths), len(rows), err)
	}
	for _, row := range rows[1:] {
		shop := mustRead(t, publicData(t, "fjsp/"+row[2]))[0]
		if fmt.Sprint(len(shop.Jobs), shop.Operations()) != row[3]+" "+row[5] || shop.Features()&models.Alternatives == 0 {
			t.Errorf("%s has %d jobs and %d operations", row[2], len(shop.Jobs), shop.Operations())
		}
	}
	if shop := mustRead(t, publicData(t, "formats/bel02.txt"))[0]; len(shop.Jobs) != 660 || shop.Operations() != (8870-2)/2 {
		t.Errorf("bel02, of 8,870 numbers, has %d jobs and %d operations", len(shop.Jobs), shop.Operations())
	}
}
