package reports_test

import (
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios/results"
)

// handMade stores a run of two policies on two instances, with three replications at one level.
// Averaged over the instances, a has 10, 20, 30 and b has 9, 17, 31.
func handMade(t *testing.T, change func(*results.Manifest)) string {
	t.Helper()
	dir := t.TempDir()
	m := &results.Manifest{
		Format: 1, Title: "<b>&", Policies: []results.Policy{{Label: "a"}, {Label: "b"}},
		Keys:   []results.Key{{Name: "x", Levels: []string{"1"}, Numeric: true}},
		Points: []results.Point{{Levels: []int{0}, Policies: []int{0, 1}, Objective: "makespan", Instances: 2, Replications: 3}},
	}
	change(m)
	if err := m.Write(dir); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"results.csv": "x,instance,policy,replication,makespan,total_cost " +
			"1,i,a,1,5, 1,i,a,2,20, 1,i,a,3,25, 1,i,b,1,9, 1,i,b,2,14, 1,i,b,3,30, " +
			"1,j,a,1,15, 1,j,a,2,20, 1,j,a,3,35, 1,j,b,1,9, 1,j,b,2,20, 1,j,b,3,32,",
		"timings.csv": "x,instance,policy", "plans.csv": "x,instance,policy",
		"jobs.csv": "x,instance,policy", "machines.csv": "x,instance,policy",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(strings.ReplaceAll(text, " ", "\n")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func report(t *testing.T, dir string) string {
	t.Helper()
	var text strings.Builder
	if err := reports.Write(t.Context(), dir, reports.Options{Text: &text}); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

func mustContain(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%.3000s", want, text)
		}
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// t(0.975, 2) is 4.3027. The differences -1, -3, 1 have mean -1 and standard deviation 2.
// By instance a has 50/3 and 70/3, b has 53/3 and 61/3, and t(0.975, 1) is 12.706. No makespan is below 0.
func TestSummaryOfAHandWorkedRun(t *testing.T) {
	dir := handMade(t, func(*results.Manifest) {})
	mustContain(t, report(t, dir), "b is best", "1.0 ± 5.0 (5.0%) below a; a cannot be told from it.",
		"over 3 replications, each averaged over 2 instances")
	summary := read(t, filepath.Join(dir, "summary.csv"))
	mustContain(t, summary, "x,policy,measure,n,mean,ci_low,ci_high,sd,median,p95,diff,diff_low,diff_high,wins,losses,"+
		"across_n,across_low,across_high,diff_across_low,diff_across_high\n",
		"1,a,makespan,3,20,0,44.8413", ",10,20,29,0,0,0,0,0,2,0,62.354", "1,b,makespan,3,19,", ",-1,-5.9682", ",2,1,2,2.058", ",-26.412")
	if strings.Contains(summary, "total_cost") {
		t.Error("a measure without values is summarized")
	}
}

func TestAClairvoyantPolicyIsMarkedAndNeverBest(t *testing.T) {
	dir := handMade(t, func(m *results.Manifest) { m.Policies[1].Clairvoyant, m.Policies[0].TimeLimited = true, true })
	mustContain(t, report(t, dir), "a has makespan 20", "b (clairvoyant)", "depends on the machine")
	mustContain(t, read(t, filepath.Join(dir, "plots/1-makespan.svg")), "b (clairvoyant)")
}

// b is 5% below a. What that share leaves of the differences, -0.5, -2 and 2.5, gives its interval.
func TestTablesShowTheirStatistics(t *testing.T) {
	dir := handMade(t, func(m *results.Manifest) {
		m.Tables = []results.Table{
			{Statistics: []string{"median", "range", "best", "percent", "wins", "sign_test"}},
			{Rows: []string{"x"}, Selection: results.Selection{Policies: []string{"either"}},
				BestOf: map[string][]string{"either": {"a", "b"}}},
		}
	})
	mustContain(t, report(t, dir), "a 20 10 to 30 1 b 17 9 to 31 2 -5.0 ± 28.5 2 0.500", "x either 1 19 (0 to 47)")
}

func TestPlotsAreSoundFilesAndStaleOnesGo(t *testing.T) {
	dir := handMade(t, func(m *results.Manifest) { m.Plots = []results.Plot{{X: "x"}, {Y: "total_cost"}} })
	report(t, dir)
	for _, stem := range []string{"plots/1-makespan-by-x", "plots/2-total_cost"} {
		if _, err := png.Decode(strings.NewReader(read(t, filepath.Join(dir, stem+".png")))); err != nil {
			t.Error(err)
		}
		decoder, err := xml.NewDecoder(strings.NewReader(read(t, filepath.Join(dir, stem+".svg")))), error(nil)
		for err == nil {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) {
			t.Error(err)
		}
	}
	plain := handMade(t, func(*results.Manifest) {})
	if err := errors.Join(os.Rename(filepath.Join(plain, "run.json"), filepath.Join(dir, "run.json")), os.WriteFile(filepath.Join(dir, "plots/mine.png"), nil, 0o666)); err != nil {
		t.Fatal(err)
	}
	report(t, dir)
	if left, _ := filepath.Glob(filepath.Join(dir, "plots/*.png")); len(left) != 2 || filepath.Base(left[1]) != "mine.png" {
		t.Errorf("the plots are %v", left)
	}
}

func TestDamagedFoldersAreRefused(t *testing.T) {
	for want, change := range map[string]func(*results.Manifest){
		"has format 2":             func(m *results.Manifest) { m.Format = 2 },
		"run.json is damaged":      func(m *results.Manifest) { m.Points[0].Policies[1] = 5 },
		"ends before the run does": func(m *results.Manifest) { m.Points[0].Instances = 3 },
		"line 5: a row is missing": func(m *results.Manifest) { m.Points[0].Replications = 4 },
	} {
		if err := reports.Write(t.Context(), handMade(t, change), reports.Options{}); !errors.Is(err, results.ErrBadFolder) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAWarningNamesItsPointInTheReportsWords(t *testing.T) {
	dir := handMade(t, func(m *results.Manifest) {
		m.Keys[0].Name, m.Warnings = "shop.machines.saw", []string{"The warm-up is too short (at shop.machines.saw = 1)."}
		m.Notes = m.Warnings
	})
	text := report(t, dir)
	page, err := os.ReadFile(filepath.Join(dir, results.PageFile))
	for _, shown := range []string{text, string(page)} {
		if err != nil || !strings.Contains(shown, "too short (with 1 unit of saw).") || strings.Contains(shown, "(at ") {
			t.Errorf("%v\n%.2000s", err, shown)
		}
	}
}
