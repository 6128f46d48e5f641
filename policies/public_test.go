package policies_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

const publicData = "../../shared/data"

// publicTable returns the rows of a published table, without its header.
func publicTable(t testing.TB, name string) [][]string {
	t.Helper()
	if _, err := os.Stat(publicData); err != nil && os.Getenv("CI") != "true" {
		t.Skip("the public instances are not here:", err)
	}
	file, err := os.Open(filepath.Join(publicData, name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d rows: %v", name, len(rows), err)
	}
	return rows[1:]
}

func publicShop(t testing.TB, folder, name string) *models.Shop {
	t.Helper()
	data, err := shopfile.ReadFile(filepath.Join(publicData, folder, name))
	if err != nil {
		t.Fatal(err)
	}
	reading, err := shopfile.Read([]shopfile.File{{Path: name, Data: data}}, shopfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return reading.Instances[0].Shop
}

func TestNoScheduleOfAPublicFlexibleShopIsBelowItsLowerBound(t *testing.T) {
	const file, lowerBound = 2, 6
	for _, row := range publicTable(t, "fjsp/bounds.csv") {
		bound, err := strconv.ParseFloat(row[lowerBound], 64)
		if err != nil {
			t.Fatal(err)
		}
		problem := &sim.Problem{Shop: publicShop(t, "fjsp", row[file]), Objective: models.Makespan}
		for _, policy := range [][]string{{"mwkr", "routing=first_free"}, {"search", "moves=1000"}} {
			_, floor := shoptest.Execute(t, build(t, policy[0], policy[1]), problem)
			if got := shoptest.Cost(problem.Shop, models.Makespan, floor.Schedule().Operations); got < bound {
				t.Errorf("%s: %s has a makespan of %v, below the bound of %v", row[file], policy[0], got, bound)
			}
		}
	}
}
