package main

import (
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func copyOfFormat1(t *testing.T) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format1"))); err != nil {
		t.Fatal(err)
	}
	return dir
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

// The folder is what a release stored. It is never made anew: a new format gets a folder beside it.
func TestAStoredRunOfFormat1OpensWhole(t *testing.T) {
	dir := copyOfFormat1(t)
	shopsim(t, dir, "report", ".")
	results, checked := records(t, filepath.Join(dir, "results.csv")), 0
	for _, summary := range records(t, filepath.Join(dir, "summary.csv")) {
		own := slices.DeleteFunc(slices.Clone(results), func(row map[string]string) bool {
			return row["policy"] != summary["policy"] || row["noise.level"] != summary["noise.level"]
		})
		if _, stored := own[0][summary["measure"]]; !stored {
			continue
		}
		want := 0.0
		for _, row := range own {
			value, _ := strconv.ParseFloat(row[summary["measure"]], 64)
			want += value / float64(len(own))
		}
		if got, _ := strconv.ParseFloat(summary["mean"], 64); math.Abs(got-want) > 1e-9*max(1, want) {
			t.Errorf("%v: the stored rows have the mean %v", summary, want)
		}
		checked++
	}
	page := read(t, filepath.Join(dir, "report.html"))
	if checked < 2*3*10 || !strings.Contains(page, "A stored run of format 1") || strings.Count(page, "<svg") < 2 {
		t.Errorf("%d means were checked, or the page lacks its title or its pictures", checked)
	}
}

func TestANewerFormatIsNamedAndLeftAlone(t *testing.T) {
	dir := copyOfFormat1(t)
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

// The release kept no list of its files, so they are known by their content.
func TestAStoredRunOfFormat1MakesWayForANewRun(t *testing.T) {
	dir := copyOfFormat1(t)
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
	dir := copyOfFormat1(t)
	if output := shopsim(t, dir, "report", "."); strings.Contains(output, "disagree") {
		t.Error(output)
	}
	dir = copyOfFormat1(t)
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
