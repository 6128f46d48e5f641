package scenarios_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
)

// planIn writes a plan's schedule to a folder.
func planIn(t *testing.T, dir, text string, options scenarios.PlanOptions, sets ...string) *results.Plan {
	t.Helper()
	plan, err := parse(t, text, sets...).Plan(t.Context(), dir, options)
	if err == nil {
		err = plan.Write(t.Context(), dir, nil, func(*results.Batch) error { return nil })
	}
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// plant returns a scenario without policies: twelve work centers, some of them groups, with alternatives, setups, nights and
// weekends. Orders have four to eight operations, and all but the first 20 come in a stream that keeps it busy. due may replace a due date.
func plant(seed uint64, orders int, due func(order int, usual float64) float64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	text := &strings.Builder{}
	text.WriteString(`noise = { distribution = "lognormal", level = 0.25 }
failures.downtime = 0.05
setups = [{ time = 0.7 }]
shifts = [{ days = "mon-fri", from = "06:00", to = "22:00" }]
shop = { start = 2027-03-01T06:00:00, time_unit = "hour", machines = { W0 = 2 }, jobs = [
`)
	for order := range orders {
		var operations []string
		machines, work := random.Perm(12), 0.0
		for step := range 4 + random.IntN(5) {
			time := 0.5 + 0.1*float64(random.IntN(56))
			options := fmt.Sprintf(`{ machine = "W%d", time = %.1f }`, machines[step], time)
			if work += time; random.IntN(10) < 3 || order == 0 && step == 0 && machines[step] != 0 {
				options += fmt.Sprintf(`, { machine = "W%d", time = %.1f }`, machines[11]*min(1, order+step), 1.3*time)
			}
			operations = append(operations, "{ options = ["+options+"] }")
		}
		release := 4.6 * float64(max(0, order-20))
		fmt.Fprintf(text, "{ name = \"O%d\", release = %.1f, due = %.6f, weight = %d, family = \"F%d\", operations = [%s] },\n",
			order, release, due(order, release+work*(3+4*random.Float64())), 1+random.IntN(4), random.IntN(5), strings.Join(operations, ", "))
	}
	return text.String() + "] }\n"
}

func usualDue(_ int, usual float64) float64 { return usual }

// The promises become the due dates of a run with another seed. Run it with -v for the figure in docs/guides/plans.md.
func TestPromisesAreMetInNineOfTenFreshReplications(t *testing.T) {
	const shops, orders = 12, 4
	var shares []float64
	for seed := range uint64(shops) {
		dir := t.TempDir()
		plan := planIn(t, dir, plant(seed, orders, usualDue)+atc, scenarios.PlanOptions{Policy: "atc"}, fmt.Sprint("seed=", seed))
		promised := plant(seed, orders, func(order int, _ float64) float64 { return plan.Orders[order].Promise.Float() })
		fresh := run(t, promised+fmt.Sprintf("[[policies]]\ntype = \"schedule\"\nfile = %q", dir+"/schedule.csv"), "replications=1000", fmt.Sprint("seed=", shops+seed))
		var met []float64
		for _, cell := range column(t, fresh, "jobs.csv", "on_time") {
			// Both samples have a standard error of 0.0095.
			if met = append(met, number(cell)); math.Abs(number(cell)-0.9) > 0.05 {
				t.Errorf("in shop %d a promise is met in %s of the replications", seed, cell)
			}
		}
		shares = append(shares, stat.Mean(met, nil))
	}
	mean, sd := stat.MeanStdDev(shares, nil)
	if t.Logf("promises are met in %.1f%% ± %.1f%%", 100*mean, 220*sd/math.Sqrt(shops)); math.Abs(mean-0.9) > 0.01 {
		t.Fail()
	}
}

func TestAPlansRisksAreThoseOfItsScheduleWhateverTheWorkers(t *testing.T) {
	dir, text := t.TempDir(), plant(1, 8, usualDue)
	options := scenarios.PlanOptions{Policy: "search", Workers: 1}
	search := text + "[[policies]]\ntype = \"search\"\nmoves = 100"
	plan := planIn(t, dir, search, options, "replications=30")
	if options.Workers = 3; !reflect.DeepEqual(plan, planIn(t, dir, search, options, "replications=30")) {
		t.Error("the workers change the plan")
	}
	ran := run(t, text+fmt.Sprintf("[[policies]]\ntype = \"schedule\"\nfile = %q", dir+"/schedule.csv"), "replications=30")
	for j, order := range plan.Orders {
		name := plan.Trace.Jobs[j].Name
		expect(t, column(t, ran, "jobs.csv", "on_time", name), fmt.Sprint(order.OnTime))
		expect(t, column(t, ran, "jobs.csv", "finish_p90", name), order.Promise.String())
	}
}

// The day is from 8:00 to 16:00. A has the saw from 0 to 6, with an outage from 1 to 2. B then sets up for 1, works 1 that
// day and 3 the next, where 2 were planned, and dries for 5. C waits for B, and has the mill from 32 to 48 closed.
const oneDay = `setups = [{ to = "red", time = 1 }]
shifts = [{ from = "08:00", to = "16:00" }]
outages = [{ machine = "saw", start = 1, end = 2, announced = false }]
policies = [{ type = "fifo" }]
[shop]
start = 2027-03-01T08:00:00
time_unit = "hour"
jobs = [
  { name = "A", due = 9, operations = [{ machine = "saw", time = 5 }] },
  { name = "B", due = 20, operations = [{ machine = "saw", time = 3, actual = 4, family = "red" }, { wait = 5 }] },
  { name = "C", due = 12, after = ["B"], operations = [{ machine = "mill", time = 1 }] },
]`

func TestWhereALateOrdersTimeGoes(t *testing.T) {
	orders := planIn(t, t.TempDir(), oneDay, scenarios.PlanOptions{Policy: "fifo"}).Orders
	for j, want := range []*results.TimeSpent{
		nil,
		{Work: 5, Overrun: 1, Waits: 5, Closed: 16, Down: 1, Queues: []results.Queueing{{Machine: "saw", Time: 5}}},
		{Work: 1, Before: 32, Closed: 16},
	} {
		if !reflect.DeepEqual(orders[j].WhenLate, want) {
			t.Errorf("order %d: got %+v, want %+v", j, orders[j].WhenLate, want)
		}
	}
	// Alone, B is dry at closing, so C must wait for the morning.
	if c := orders[2]; c.Earliest != 25*models.TimeUnit || c.EarliestIfOpen != 9*models.TimeUnit || c.Promise != 49*models.TimeUnit || c.OnTime != 0 {
		t.Errorf("got %+v", c)
	}
}

// The saw is out from 0 to 40, which nobody knew. The mill's list has A first, which is stuck there, so B ends at 43, and
// is 39 late. New lists at 8 put B first, and it is 5 late. By priority it is on time. A is always 32 late.
func TestPlanningAgainGainsWhatAHandWorkedCaseSays(t *testing.T) {
	const text = `outages = [{ machine = "saw", start = 0, end = 40, announced = false }]
shop = { start = 2027-03-01T00:00:00, time_unit = "hour", jobs = [
  { name = "A", due = 10, operations = [{ machine = "saw", time = 1 }, { machine = "mill", time = 1 }] },
  { name = "B", release = 3, due = 4, operations = [{ machine = "mill", time = 1 }] },
] }
policies = [{ type = "fifo" }, { type = "search" }]`
	for policy, byPolicy := range map[string]bool{"fifo": true, "search": false} {
		plan := planIn(t, t.TempDir(), text, scenarios.PlanOptions{Policy: policy})
		want := &results.Replanning{Costs: []float64{32 + 5}, Interval: 8 * models.TimeUnit, ByPolicy: byPolicy}
		if !reflect.DeepEqual(plan.Costs, []float64{32 + 39}) || !reflect.DeepEqual(plan.Replanning, want) || !reflect.DeepEqual(plan.CostsByPriority, []float64{32}) {
			t.Errorf("%s: %v, by priority %v, and planning again %+v", policy, plan.Costs, plan.CostsByPriority, plan.Replanning)
		}
	}
	if plan := planIn(t, t.TempDir(), text, scenarios.PlanOptions{Policy: "search", Follow: results.ByPriority}); plan.Costs[0] != 32 || plan.Replanning.Costs[0] != 32 {
		t.Errorf("by priority: %v, and planning again %+v", plan.Costs, plan.Replanning)
	}
}

// On the same futures, the revising robust must cost what it does in a run.
func TestAPlanByRobustIsFixedAndIsComparedWithItsRevisingSelf(t *testing.T) {
	text := plant(1, 4, usualDue) + "[[policies]]\ntype = \"robust\"\nlabel = \"mine\"\neffort = 0.02\nrevise = "
	plan := planIn(t, t.TempDir(), text+"true", scenarios.PlanOptions{}, "replications=5", "objective=mean_flow_time")
	for revise, costs := range map[string][]float64{"true": plan.Revising.Costs, "false": plan.Costs} {
		expect(t, column(t, run(t, text+revise, "replications=5", "objective=mean_flow_time"), "results.csv", "mean_flow_time"), strings.Trim(fmt.Sprint(costs), "[]"))
	}
}

const nextDay = `shop = { files = ["book.csv"], start = 2027-03-02T08:00:00, time_unit = "hour", machines = { lathe = 2 } }
policies = [{ type = "edd" }]`

// Yesterday's plan, from 24 hours ago. Since then Z is done, A's first step is done, and its second runs on the second lathe with 2 to go.
const yesterdays = `job,operation,machine,unit,start,start_date
Z,10,saw,1,0,2027-03-01 08:00
A,10,saw,1,5,2027-03-01 13:00
A,20,lathe,2,22,2027-03-02 06:00
B,10,lathe,2,25,2027-03-02 09:00
C,10,saw,1,27,2027-03-02 11:00
D,10,saw,1,29,2027-03-02 13:00
E,10,saw,1,31,2027-03-02 15:00
`

func todays(dueOfE int) string {
	return "job,op no,machine,time,due,status,worked\nA,10,saw,1,50,done\nA,20,lathe,3,50,running,1\nB,10,lathe,1,50\nC,10,saw,2,50\n" +
		fmt.Sprintf("D,10,saw,2,50\nE,10,saw,2,%d\nN,10,lathe,1,1\n", dueOfE)
}

func describeKept(plan *results.Plan) string {
	var steps []string
	for _, o := range plan.Trace.Operations {
		step := plan.Step(o)
		change := []string{"same", "earlier", "later", "reordered", "reassigned", "new"}[step.Change]
		steps = append(steps, fmt.Sprintf("%s@%v/%d %s%s", plan.Trace.Jobs[o.Job].Name, o.Start, plan.Trace.Units[o.Unit].Number, change, map[bool]string{true: " frozen"}[step.Frozen]))
	}
	return strings.Join(steps, ", ")
}

func TestTheNextDaysPlanKeepsTheFrozenHoursAndMovesLittle(t *testing.T) {
	const frozen = "A@0/2 same, B@2/2 later frozen, C@3/1 same frozen, N@4/2 new, "
	// N takes the floor's first lathe, which is the one that A runs on.
	// EDD would put E before D for any due date below 50, but that gains something only if E would be late.
	for dueOfE, want := range map[int]string{40: frozen + "D@5/1 same, E@7/1 same", 7: frozen + "E@5/1 reordered, D@7/1 later"} {
		saveFiles(t, "book.csv", todays(dueOfE), "old.csv", yesterdays)
		plan := planIn(t, "out", nextDay, scenarios.PlanOptions{Policy: "edd", Keep: "old.csv", Frozen: "4h"})
		if got := describeKept(plan); got != want || plan.Kept.Gone != 2 || plan.Kept.OrderKept != (dueOfE == 40) {
			t.Errorf("got %s with %+v, want %s", got, plan.Kept, want)
		}
	}
	// The same without dates, and with C's material late.
	saveFiles(t, "book.csv", "job,op no,machine,time,due,release\nC,10,saw,2,50,30\nD,10,saw,2,50,0\nN,10,lathe,1,1,0", "old.csv", "job,operation,machine,start\nC,10,saw,25\nD,10,saw,27")
	plan := planIn(t, "out", nextDay, scenarios.PlanOptions{Policy: "edd", Keep: "old.csv", Frozen: "4", Elapsed: "1d"})
	if got := describeKept(plan); got != "D@3/1 same frozen, N@4/1 new, C@30/1 reordered" || plan.Kept.Unfrozen != 1 {
		t.Errorf("got %s with %+v", got, plan.Kept)
	}
}

func TestAPlanThatCannotBeMadeIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	saveFiles(t, "book.csv", todays(9), "old.csv", yesterdays, "twice.csv", yesterdays+"E,10,saw,1,33,2027-03-02 17:00", "other.csv", "job,operation,start\nX,1,0")
	type options = scenarios.PlanOptions
	for want, c := range map[string]struct {
		text string
		options
	}{
		"random arrivals":                   {arrivals, options{}},
		`"hindsight" sees the future`:       {nextDay, options{Policy: "hindsight"}},
		`the type "ed"; did you mean "edd"`: {nextDay, options{Policy: "ed"}},
		"schedule needs its table":          {nextDay, options{Policy: "schedule"}},
		`no instance is named "x"`:          {nextDay, options{Instance: "x"}},
		`--follow: "fast"`:                  {nextDay, options{Follow: "fast"}},
		"need --keep":                       {nextDay, options{Frozen: "8h"}},
		`--frozen: expected a time`:         {nextDay, options{Keep: "old.csv", Frozen: "-1"}},
		`"8h" needs shop.time_unit`:         {random + fifo, options{Keep: "old.csv", Frozen: "8h"}},
		"--elapsed: old.csv has dates":      {nextDay, options{Keep: "old.csv", Elapsed: "1d"}},
		"--keep: lost.csv":                  {nextDay, options{Keep: "lost.csv"}},
		"twice.csv, row 9":                  {nextDay, options{Keep: "twice.csv"}},
		"no row is of this shop":            {nextDay, options{Keep: "other.csv"}},
	} {
		_, err := parse(t, c.text).Plan(t.Context(), "out", c.options)
		if _, statErr := os.Stat("out"); !errors.As(err, new(*scenarios.InputError)) || !strings.Contains(err.Error(), want) || statErr == nil {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// BenchmarkSlowPlan makes and writes the default plan for about 3,000 operations. The memory is the most that the process has taken.
func BenchmarkSlowPlan(b *testing.B) {
	scenario, err := scenarios.Parse("plant.toml", plant(1, 500, usualDue)+atc, scenarios.Overrides{})
	for err == nil && b.Loop() {
		var plan *results.Plan
		dir := b.TempDir()
		if plan, err = scenario.Plan(b.Context(), dir, scenarios.PlanOptions{Workers: 2}); err == nil {
			err = reports.WritePlan(b.Context(), dir, plan, reports.Options{})
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(len(plan.Trace.Operations)), "operations")
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		}
	}
	if err != nil {
		b.Fatal(err)
	}
}
