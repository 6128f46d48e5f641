package scenarios_test

import (
	"context"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/sim"
)

const disturbed = "replications = 12\n" + random + "count = 2\n" + fifo + atc +
	"[[policies]]\ntype = \"random\"\n[failures]\ndowntime = 0.1\n[sweep]\nnoise.level = { from = 0.1, to = 0.3, step = 0.1 }\n"

func parse(t *testing.T, text string, sets ...string) *scenarios.Scenario {
	t.Helper()
	scenario, err := scenarios.Parse("test.toml", text, scenarios.Overrides{Sets: sets})
	if err != nil {
		t.Fatal(err)
	}
	return scenario
}

func runIn(t *testing.T, dir string, scenario *scenarios.Scenario, options scenarios.RunOptions) scenarios.Tally {
	t.Helper()
	tally, err := scenario.Run(t.Context(), dir, options)
	if err != nil {
		t.Fatal(err)
	}
	return tally
}

func run(t *testing.T, text string, sets ...string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	runIn(t, dir, parse(t, text, sets...), scenarios.RunOptions{})
	return dir
}

func content(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// column returns a table's cells in one column, of the rows that have all the given cells.
func column(t *testing.T, dir, table, name string, having ...string) (cells []string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(content(t, dir, table))).ReadAll()
	if err != nil || !slices.Contains(rows[0], name) {
		t.Fatalf("%s has no column %s: %v", table, name, err)
	}
	for _, row := range rows[1:] {
		if !slices.ContainsFunc(having, func(cell string) bool { return !slices.Contains(row, cell) }) {
			cells = append(cells, row[slices.Index(rows[0], name)])
		}
	}
	return cells
}

func expect(t *testing.T, got []string, want string) {
	t.Helper()
	if strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestOneAndSixteenWorkersWriteTheSameBytes(t *testing.T) {
	for _, text := range []string{disturbed, "replications = 9\n" + dynamic + fifo + atc} {
		one, many := t.TempDir(), t.TempDir()
		runIn(t, one, parse(t, text), scenarios.RunOptions{Workers: 1})
		runIn(t, many, parse(t, text), scenarios.RunOptions{Workers: 16})
		for _, name := range []string{"results.csv", "jobs.csv", "machines.csv", "run.json"} {
			if content(t, one, name) != content(t, many, name) {
				t.Errorf("%s differs", name)
			}
		}
	}
}

func TestDrawsDependOnNothingElseInTheScenario(t *testing.T) {
	all := column(t, run(t, disturbed), "results.csv", "makespan", "0.3", "random-1", "ATC")
	alone := run(t, "replications = 5\n"+random+atc+"[failures]\ndowntime = 0.1\n[noise]\nlevel = 0.3")
	expect(t, column(t, alone, "results.csv", "makespan"), strings.Join(all[:5], " "))
	for _, makespan := range column(t, run(t, disturbed, "seed=2"), "results.csv", "makespan", "0.3", "random-1", "ATC") {
		if slices.Contains(all, makespan) {
			t.Errorf("seeds 1 and 2 both have a run of makespan %s", makespan)
		}
	}
}

func TestSweepIsACrossProductInTheOrderOfTheFile(t *testing.T) {
	dir := run(t, "replications = 1\n"+minimal+"[sweep]\nshop.machines.saw = [2, 1]\n\"shop.jobs[1].due\" = { from = 0.1, to = 0.3, step = 0.1 }")
	if header := "shop.machines.saw,shop.jobs[1].due,instance,policy,replication,makespan,"; !strings.HasPrefix(content(t, dir, "results.csv"), header) {
		t.Errorf("results.csv does not start with %s", header)
	}
	expect(t, column(t, dir, "results.csv", "shop.jobs[1].due"), "0.1 0.2 0.3 0.1 0.2 0.3")
	expect(t, column(t, dir, "results.csv", "total_tardiness"), "3.9 3.8 3.7 3.9 3.8 3.7")
	expect(t, column(t, dir, "results.csv", "utilization"), "0.5 0.5 0.5 1 1 1")
}

func TestCasesHaveTheirOwnSettingsSweepsAndPolicies(t *testing.T) {
	const text = "replications = 1\n" + minimal + atc + "cases = \"late\"\n[[cases]]\nname = \"plain\"\n" +
		"[[cases]]\nname = \"late\"\n\"shop.jobs[1].release\" = 2\nsweep.\"shop.jobs[1].weight\" = [2, 3]"
	expect(t, column(t, run(t, text), "results.csv", "weighted_tardiness"), "0 2 2 3 3")
	expect(t, column(t, run(t, text, "case=late", "shop.jobs[1].weight=7"), "results.csv", "weighted_tardiness"), "7 7")
}

func TestRulesFillInOnlyWhatIsLacking(t *testing.T) {
	job := "[[shop.jobs]]\nrelease = 1\noperations = [{ machine = \"saw\", time = 3 }]\n"
	dir := run(t, "replications = 1\n"+fifo+job+job+"due = 9\nweight = 7\n"+job+job+job+dueRule+"round_down = true\n[shop.weights]\nrule = \"tiers\"")
	expect(t, column(t, dir, "jobs.csv", "due"), "5 9 5 5 5")
	// They finish at 4, 7, 10, 13 and 16, and the last three weigh 2, 2 and 1.
	expect(t, column(t, dir, "results.csv", "weighted_tardiness"), "37")
}

func TestMeasuresThatDoNotApplyAreEmpty(t *testing.T) {
	dir := run(t, "replications = 1\nobjective = \"makespan\"\n"+strings.Replace(minimal, "due = 5", "", 1))
	expect(t, slices.Concat(column(t, dir, "results.csv", "makespan"), column(t, dir, "results.csv", "total_cost")), "4 ")
	expect(t, column(t, run(t, "replications = 1\n"+dynamic+fifo), "results.csv", "makespan"), "")
}

func TestTheDynamicShopReachesItsUtilization(t *testing.T) {
	dir := run(t, "replications = 1\n"+dynamic+"imbalance = 0.1\noperations = [1, 5]\nrevisits = true\n"+fifo, "shop.generator.jobs=200000", "shop.generator.utilization=0.7")
	for m, cell := range column(t, dir, "machines.csv", "utilization") {
		if got, _ := strconv.ParseFloat(cell, 64); math.Abs(got-0.07*float64(9+m)) > 0.01 {
			t.Errorf("machine %d has utilization %v", m, got)
		}
	}
}

func TestATraceReplaysADayAndMatchesTheRun(t *testing.T) {
	dir := t.TempDir()
	day := strings.Replace(minimal, "time = 4", "time = 4, actual = 6.5", 1) + "[noise]\nlevel = 0.5\n[[outages]]\nmachine = \"saw\"\nstart = 1\nend = 2\nannounced = false"
	if _, err := parse(t, day).Trace(t.Context(), dir, scenarios.TraceOptions{}); err != nil {
		t.Fatal(err)
	}
	expect(t, strings.Fields(content(t, dir, "operations.csv")), "job,operation,machine,unit,planned,actual,ready,start,end,lost,setup J1,1,saw,1,4,6.5,0,0,7.5,0,0")
	expect(t, strings.Fields(content(t, dir, "outages.csv")), "machine,unit,start,end,cause saw,1,1,2,down")

	trace, err := parse(t, disturbed, "noise.level=0.2").Trace(t.Context(), dir, scenarios.TraceOptions{Policy: "random", Instance: "random-2", Replication: 7})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, column(t, run(t, disturbed), "results.csv", "weighted_tardiness", "0.2", "random-2", "random")[6:7], strconv.FormatFloat(trace.Cost, 'f', -1, 64))
}

func TestNamesCannotBecomeFormulas(t *testing.T) {
	dir := run(t, "replications = 1\n"+oneJob+"name = \"@SUM(A1)\"\n"+fifo+"label = \"=1+1, \\\"x\\\"\"")
	expect(t, slices.Concat(column(t, dir, "jobs.csv", "policy"), column(t, dir, "jobs.csv", "job")), `'=1+1, "x" '@SUM(A1)`)
}

// faulty panics in one replication in ten or so.
type faulty struct{}

func (f faulty) Controller(*sim.Problem, *sim.Plan) sim.Controller { return f }

func (faulty) Choose(s *sim.State, _ int, _ []sim.Waiting) sim.Decision {
	if s.Rand().IntN(10) == 0 {
		panic("oops")
	}
	return sim.Start(0)
}

func init() {
	must(policies.Register(policies.Definition{Type: "faulty", New: func(policies.Settings) (sim.Policy, error) { return faulty{}, nil }}))
}

func TestAFailingPolicyYieldsNoNumberAndLosesNoOtherWork(t *testing.T) {
	dir := t.TempDir()
	_, err := parse(t, minimal+"[[policies]]\ntype = \"faulty\"").Run(t.Context(), dir, scenarios.RunOptions{})
	for _, want := range []string{`policy "faulty", instance "shop", replication `, "at time 0: the policy panicked: oops", "shopsim trace test.toml --policy faulty --instance shop --replication "} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "results.csv")); !errors.Is(err, os.ErrNotExist) {
		t.Error("results.csv was written")
	}
	if tally := runIn(t, dir, parse(t, minimal), scenarios.RunOptions{}); tally.Reused != 100 {
		t.Errorf("got %+v", tally)
	}
}

func TestAnInterruptedRunWritesNoTablesAndGoesOn(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	_, err := parse(t, disturbed).Run(ctx, dir, scenarios.RunOptions{Progress: func(done, _ int) {
		if done > 50 {
			cancel()
		}
	}})
	if _, statErr := os.Stat(filepath.Join(dir, "results.csv")); !errors.Is(err, context.Canceled) || statErr == nil {
		t.Fatalf("got %v", err)
	}
	if tally := runIn(t, dir, parse(t, disturbed), scenarios.RunOptions{}); tally.Reused <= 50 || tally.Reused == tally.Runs {
		t.Errorf("got %+v", tally)
	}
	if content(t, dir, "results.csv") != content(t, run(t, disturbed), "results.csv") {
		t.Error("the resumed run differs from a plain one")
	}
}

// The start is a Monday at 6:00. The saw works 1:30, stops from 7:00 to 9:00, and is done at 9:30.
func TestDatesGoInAndComeOut(t *testing.T) {
	const text = "replications = 4\n[shop]\nstart = 2025-03-03T06:00:00\ntime_unit = \"minute\"\ndue_time = \"17:00\"\n" +
		"[[shop.jobs]]\ndue = 2025-03-03\noperations = [{ machine = \"saw\", time = \"1:30\" }]\n" +
		"[[outages]]\nmachine = \"saw\"\nstart = 2025-03-03T07:00:00\nend = \"3 Mar 2025 9:00\"\n" + fifo
	dir := run(t, text)
	for name, want := range map[string]string{
		"due": "660", "due_date": "2025-03-03 17:00", "finish_p50": "210", "finish_p90_date": "2025-03-03 09:30", "on_time": "1",
	} {
		expect(t, column(t, dir, "jobs.csv", name), want)
	}
}
