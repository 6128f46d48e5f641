package main

import (
	"encoding/csv"
	"encoding/json"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func copyOf(t *testing.T, folder string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	return dir
}

// firstRun is what the first release stored. It has no pieces, and no list of its files.
const firstRun = "testdata/format1"

// forEachStoredRun hands over a copy of the folder that each release stored.
func forEachStoredRun(t *testing.T, test func(t *testing.T, stored, dir string)) {
	t.Parallel()
	for _, stored := range append(releasedFiles(t, "stored/run"), firstRun) {
		t.Run(stored, func(t *testing.T) {
			t.Parallel()
			test(t, stored, copyOf(t, stored))
		})
	}
}

// records returns a table's rows by column name.
func records(t *testing.T, path string) (rows []map[string]string) {
	cells, err := csv.NewReader(strings.NewReader(read(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range cells[1:] {
		row := map[string]string{}
		for i, name := range cells[0] {
			row[name] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// compareResults checks that a folder has each of a stored one's results. Their values count only where the policy is pinned.
func compareResults(t *testing.T, stored, dir string, pinned ...string) {
	t.Helper()
	before, after := records(t, filepath.Join(stored, "results.csv")), records(t, filepath.Join(dir, "results.csv"))
	if len(after) != len(before) {
		t.Fatalf("%d results became %d", len(before), len(after))
	}
	for i, row := range before {
		for column, want := range row {
			got := after[i][column]
			if column != "policy" && column != "replication" && !slices.Contains(pinned, row["policy"]) {
				continue
			}
			// The last digits differ between processors.
			if got != want && !(math.Abs(number(got)-number(want)) <= 1e-5*max(1, number(want))) {
				t.Errorf("result %d has %s = %s, and had %s", i+1, column, got, want)
			}
		}
	}
}

// number returns NaN for other text.
func number(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// compareFiles checks that a folder has the files of a stored one that match some patterns, unchanged.
func compareFiles(t *testing.T, stored, dir string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		names, _ := fs.Glob(os.DirFS(stored), pattern)
		for _, name := range names {
			if read(t, filepath.Join(dir, name)) != read(t, filepath.Join(stored, name)) {
				t.Errorf("%s has changed", name)
			}
		}
	}
}

func TestAReleasedRunOpensWhole(t *testing.T) {
	forEachStoredRun(t, func(t *testing.T, stored, dir string) {
		output := shopsim(t, dir, "report", ".")
		if strings.Contains(output, "disagree") {
			t.Error(output)
		}
		compareFiles(t, stored, dir, "[^s]*.csv", "schedule.csv", "plan.xlsx", "run.json", "examples.json")
		results, checked := records(t, filepath.Join(dir, "results.csv")), 0
		for _, summary := range records(t, filepath.Join(dir, "summary.csv")) {
			own := slices.DeleteFunc(slices.Clone(results), func(row map[string]string) bool {
				return row["policy"] != summary["policy"] || row["case"] != summary["case"] || row["noise.level"] != summary["noise.level"]
			})
			if own[0][summary["measure"]] == "" {
				continue
			}
			want := 0.0
			for _, row := range own {
				want += number(row[summary["measure"]]) / float64(len(own))
			}
			if !(math.Abs(number(summary["mean"])-want) <= 1e-9*max(1, want)) {
				t.Errorf("%v: the stored rows have the mean %v", summary, want)
			}
			checked++
		}
		page := read(t, filepath.Join(dir, "report.html"))
		if checked < 2*3*10 || !strings.Contains(page, "A stored run of format 1") || strings.Count(page, "<svg") < 2 {
			t.Errorf("%d means were checked, or the page lacks its title or its pictures", checked)
		}
		if strings.Contains(read(t, filepath.Join(stored, "run.json")), "second saw") && !strings.Contains(output, "What-ifs against") {
			t.Errorf("the what-ifs are lost:\n%s", output)
		}
	})
}

// Pieces belong to one build, so another build does the work again. It leaves the older pieces and the plan alone.
func TestAReleasedRunIsRunAgainInItsFolder(t *testing.T) {
	forEachStoredRun(t, func(t *testing.T, stored, dir string) {
		var manifest struct {
			Source string
			Inputs []struct{ Path string }
		}
		if err := json.Unmarshal([]byte(read(t, filepath.Join(dir, "run.json"))), &manifest); err != nil {
			t.Fatal(err)
		}
		scenario := filepath.Join(t.TempDir(), manifest.Inputs[0].Path)
		write(t, scenario, manifest.Source)
		shopsim(t, dir, "run", scenario, "--out", ".")
		compareFiles(t, stored, dir, "pieces/*", "schedule.csv", "plan.xlsx")
		if stored == firstRun {
			compareResults(t, stored, dir) // it drew other futures
		} else {
			compareResults(t, stored, dir, "atc")
		}
	})
}

func TestAReleasedPlanIsKept(t *testing.T) {
	t.Parallel()
	for _, stored := range releasedFiles(t, "stored") {
		want := read(t, filepath.Join(stored, "run", "schedule.csv"))
		for _, file := range []string{"run/schedule.csv", "run/plan.xlsx"} {
			dir, out := copyOf(t, stored), "run"
			if file == "run/plan.xlsx" {
				out = "next" // a plan does not replace its input
			}
			shopsim(t, dir, "plan", "shop.toml", "--policy", "atc", "--keep", file, "--frozen", "100h", "--out", out)
			if got := read(t, filepath.Join(dir, out, "schedule.csv")); got != want {
				t.Errorf("keeping all of %s gives\n%s\nand not\n%s", file, got, want)
			}
			compareFiles(t, stored, dir, "run/results.csv", "run/run.json")
		}
	}
}

func TestANewerFormatIsNamedAndLeftAlone(t *testing.T) {
	dir := copyOf(t, firstRun)
	manifest := filepath.Join(dir, "run.json")
	newer := strings.Replace(read(t, manifest), `"format": 1`, `"format": 99`, 1)
	write(t, manifest, newer)
	for _, arguments := range [][]string{{"report", dir}, {"run", "quickstart", "--out", dir}} {
		output, err := exec.CommandContext(t.Context(), "shopsim", arguments...).CombinedOutput()
		if exitCode(err) != exitBadInput || !strings.Contains(string(output), "has format 99") || read(t, manifest) != newer {
			t.Errorf("%v: %v\n%s", arguments, err, output)
		}
	}
}

// The first release kept no list of its files, so they are known by their content.
func TestAStoredRunOfFormat1MakesWayForANewRun(t *testing.T) {
	dir := copyOf(t, firstRun)
	write(t, filepath.Join(dir, "summary.csv"), "my own summary\n")
	output, err := exec.CommandContext(t.Context(), "shopsim", "run", "quickstart", "--replications", "1", "--out", dir).CombinedOutput()
	if exitCode(err) != exitBadInput || !strings.Contains(string(output), "summary.csv was not written by shopsim") {
		t.Fatalf("%v\n%s", err, output)
	}
	if err := os.Remove(filepath.Join(dir, "summary.csv")); err != nil {
		t.Fatal(err)
	}
	if shopsim(t, dir, "run", "quickstart", "--replications", "1", "--out", "."); strings.Contains(read(t, filepath.Join(dir, "run.json")), "A stored run") {
		t.Error("the older run is still there")
	}
}

func TestAStoredRunOfFormat1ThatWasEditedOrMixedIsNoticed(t *testing.T) {
	dir := copyOf(t, firstRun)
	examples, jobs := filepath.Join(dir, "examples.json"), filepath.Join(dir, "jobs.csv")
	write(t, examples, strings.ReplaceAll(read(t, examples), `"cost":`, `"cost":1e9,"was":`))
	write(t, jobs, strings.ReplaceAll(read(t, jobs), "\n", ",my note\n"))
	if output := shopsim(t, dir, "report", "."); !strings.Contains(output, "disagree") {
		t.Error(output)
	}
	output, err := exec.CommandContext(t.Context(), "shopsim", "run", "quickstart", "--out", dir).CombinedOutput()
	if exitCode(err) != exitBadInput || !strings.Contains(string(output), "jobs.csv was not written by shopsim") {
		t.Errorf("%v\n%s", err, output)
	}
}
