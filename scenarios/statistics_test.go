package scenarios_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// lucky plans a random time before which nothing starts, and counts its controllers.
type lucky struct{}

var luckyRuns atomic.Int64

func (lucky) Plan(_ context.Context, _ *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	delay := models.TimeOf(seed.Uniform())
	return &sim.Plan{Times: []models.Time{delay}, Cost: delay.Float(), Costed: true, Facts: []sim.Fact{{Name: "delay", Number: delay.Float()}}}, nil
}

func (lucky) Controller(_ *sim.Problem, plan *sim.Plan) sim.Controller {
	luckyRuns.Add(1)
	return notBefore(plan.Times[0])
}

type notBefore models.Time

func (t notBefore) Choose(s *sim.State, _ int, _ []sim.Waiting) sim.Decision {
	if s.Now() < models.Time(t) {
		return sim.WaitUntil(models.Time(t))
	}
	return sim.Start(0)
}

func init() {
	must(policies.Register(policies.Definition{Type: "lucky", New: func(policies.Settings) (sim.Policy, error) { return lucky{}, nil }}))
}

const luckyPolicy = "[[policies]]\ntype = \"lucky\"\n"

func number(cell string) float64 {
	x, err := strconv.ParseFloat(cell, 64)
	must(err)
	return x
}

func TestReplicationsTakeThePlansInTurn(t *testing.T) {
	for _, noise := range []string{"noise.level=0", "noise.level=0.5"} {
		const text = "replications = 7\nplans = 3\n" + minimal + luckyPolicy
		dir := run(t, text, noise)
		delays := column(t, dir, "plans.csv", "value")
		expect(t, column(t, dir, "plans.csv", "plan"), "1 2 3")
		if len(slices.Compact(slices.Sorted(slices.Values(delays)))) != 3 {
			t.Fatalf("the plans are %v", delays)
		}
		// It ends later than fifo by its plan's delay, on the same draws.
		plain, delayed := column(t, dir, "results.csv", "makespan", "fifo"), column(t, dir, "results.csv", "makespan", "lucky")
		for i, planned := range column(t, dir, "results.csv", "planned_cost", "lucky") {
			if planned != delays[i%3] || math.Abs(number(delayed[i])-number(plain[i])-number(planned)) > 1e-9 {
				t.Errorf("%s: replication %d has the plan %s and ends at %s, not %s", noise, i+1, planned, delayed[i], plain[i])
			}
		}
		trace, err := parse(t, text, noise, "objective=makespan").Trace(t.Context(), t.TempDir(), scenarios.TraceOptions{Policy: "lucky", Replication: 5})
		if err != nil || trace.Cost != number(delayed[4]) {
			t.Errorf("the trace has %+v, %v; want %s", trace, err, delayed[4])
		}
		expect(t, column(t, run(t, text, noise, "plans=1"), "plans.csv", "value"), delays[0])
	}
}

func TestMorePlansThanReplicationsAreNoted(t *testing.T) {
	if notes := parse(t, "replications = 2\nplans = 3\n"+minimal+luckyPolicy).Notes(); len(notes) != 1 || !strings.Contains(notes[0], "as many plans as replications") {
		t.Errorf("got %q", notes)
	}
}

func TestPlansWithoutAPlannerMakeNoSample(t *testing.T) {
	const text = "plans = 3\nnoise.level = 0.1\n" + minimal
	if notes := parse(t, text).Notes(); len(notes) != 1 || !strings.Contains(notes[0], "has no effect") {
		t.Errorf("got %q", notes)
	}
	if m, err := results.ReadManifest(run(t, text)); err != nil || m.Points[0].Plans != 0 {
		t.Error("the point has plans:", err)
	}
}

func TestWhatIsNotRandomIsSimulatedOnce(t *testing.T) {
	dir, text := t.TempDir(), "replications = 50\n"+oneJob+luckyPolicy
	luckyRuns.Store(0)
	tally := runIn(t, dir, parse(t, text), scenarios.RunOptions{})
	// One more run draws the report's chart.
	if tally != (scenarios.Tally{Runs: 50, Copied: 49}) || luckyRuns.Load() != 2 || len(column(t, dir, "results.csv", "makespan")) != 50 {
		t.Errorf("got %+v after %d runs", tally, luckyRuns.Load())
	}
	expect(t, slices.Concat(column(t, dir, "jobs.csv", "on_time"), column(t, dir, "jobs.csv", "on_time_low"), column(t, dir, "jobs.csv", "on_time_high")), "1  ")
	if tally := runIn(t, dir, parse(t, text, "replications=80"), scenarios.RunOptions{}); tally != (scenarios.Tally{Runs: 80, Reused: 80}) {
		t.Errorf("more replications give %+v", tally)
	}
}

func TestARandomRuleIsSimulatedEachTimeInAShopWithoutChance(t *testing.T) {
	dir := t.TempDir()
	tally := runIn(t, dir, parse(t, "replications = 30\n"+random+"[[policies]]\ntype = \"random\""), scenarios.RunOptions{})
	if ends := column(t, dir, "results.csv", "mean_flow_time"); tally.Copied != 0 || len(slices.Compact(ends)) < 10 || strings.Contains(content(t, dir, "run.json"), `"certain"`) {
		t.Errorf("got %+v, %v", tally, ends)
	}
}

func TestAFinishQuantileIsAFinishThatOccurred(t *testing.T) {
	dir := run(t, "replications = 10\nnoise.level = 0.1\n"+minimal)
	ends := column(t, dir, "results.csv", "makespan")
	slices.SortFunc(ends, func(a, b string) int { return int(math.Copysign(1, number(a)-number(b))) })
	expect(t, slices.Concat(column(t, dir, "jobs.csv", "finish_p50"), column(t, dir, "jobs.csv", "finish_p90")), ends[4]+" "+ends[8])
	// All are on time, and Wilson's lower limit for n successes in n is n / (n + z²).
	if low := number(column(t, dir, "jobs.csv", "on_time_low")[0]); math.Abs(low-10/(10+3.841459)) > 1e-6 {
		t.Errorf("on_time_low is %v", low)
	}
}

// An M/M/1 queue at a load of 0.95 settles on a scale of 2 x 0.95² / 0.05² = 722 arrivals.
func TestAShortWarmupIsWarnedOf(t *testing.T) {
	text := func(load float64, warmup int) string {
		return fmt.Sprintf("objective = \"mean_flow_time\"\nnoise = { distribution = \"exponential\", level = 1 }\n"+
			"shop.generator = { type = \"dynamic\", machines = 1, times = [1, 1], jobs = 1000, utilization = %v, warmup = %d }\n", load, warmup) + fifo
	}
	if notes := parse(t, text(0.95, 100)).Notes(); len(notes) != 1 || !strings.Contains(notes[0], "Set shop.generator.warmup to 3700 or more") {
		t.Errorf("got %q", notes)
	}
	if notes := slices.Concat(parse(t, text(0.95, 3700)).Notes(), parse(t, text(0.7, 100)).Notes()); len(notes) > 0 {
		t.Errorf("got %q", notes)
	}
}
