package shopfile

import (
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
	return reflect.DeepEqual(a.Jobs, b.Jobs) && reflect.DeepEqual(a.Machines, b.Machines)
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
	"":                       "holds no shop",
	"2 2\n0 1 1 1":           "line 1: this size needs 2 rows",
	"1 2\n0 1 1 1\n0 1 1 1":  "line 3",
	"1 2\n0 1 1":             "line 2: expected 4 numbers, found 3",
	"1 2\n0 1 2 1":           "line 2: machine 2 is not among the 2",
	"1 2\n0 1 1 -1":          `line 2: "-1" is not a time`,
	"1 2\n0 1 1 NaN":         `line 2: "NaN" is not a time`,
	"0 2":                    "line 1: expected the numbers of jobs and machines",
	"999999999 10":           "beyond the limit",
	"instance a\ninstance b": "line 1",
	"\x00\x01\x02\x03\x04":   "not a text file",
}

func TestBadFilesNameTheLine(t *testing.T) {
	for text, want := range badBenchmarks {
		if _, err := parse("bad.txt", []byte(text)); err == nil || !strings.Contains(err.Error(), "bad.txt: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
