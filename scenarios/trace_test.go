package scenarios_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
)

// dayShift starts on a Monday, and is open from 0 to 8, from 24 to 32, and so on.
const dayShift = `replications = 1
objective = "makespan"
policies = [{ type = "fifo" }]
shifts = [{ from = "08:00", to = "16:00" }]
shop.start = 2027-03-01T08:00:00
shop.time_unit = "hour"
`

const undated = "replications = 1\nobjective = \"makespan\"\npolicies = [{ type = \"fifo\" }]\n"

// tracedRows returns some columns of a table of a scenario's trace, a row to a word.
func tracedRows(t *testing.T, text, table string, columns ...string) []string {
	t.Helper()
	dir := t.TempDir()
	if _, err := parse(t, text).Trace(t.Context(), dir, scenarios.TraceOptions{}); err != nil {
		t.Fatal(err)
	}
	return joinedColumns(t, dir, table, columns...)
}

func joinedColumns(t *testing.T, dir, table string, columns ...string) []string {
	t.Helper()
	rows := column(t, dir, table, columns[0])
	for _, name := range columns[1:] {
		for i, cell := range column(t, dir, table, name) {
			rows[i] += "," + cell
		}
	}
	return rows
}

func machineCell(t *testing.T, dir, name string, machine int) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(column(t, dir, "machines.csv", name)[machine], 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// The saw sets up from 0 to 1, works to 6, is down to 8 and from 24 to 25, and ends the first job at
// 26 and the second at 30. So it is open for 14 hours of 30, of which it works 11. The jobs wait 0 and 26.
const overnightRepair = dayShift + `setups = [{ time = 1 }]
outages = [{ machine = "saw", start = 6, end = 25, announced = false }]
shop.jobs = [{ family = "red", operations = [{ machine = "saw", time = 6 }] }, { operations = [{ machine = "saw", time = 4 }] }]
`

func TestMachinesAreMeasuredAgainstOpenTime(t *testing.T) {
	expect(t, strings.Fields(content(t, run(t, overnightRepair), "machines.csv")),
		"instance,policy,machine,units,utilization,downtime,closed,mean_wait,mean_queue,setup shop,fifo,saw,1,0.785714,0.214286,0.533333,13,0.866667,0.071429")
}

func TestAMachineThatNeverOpensOrStartsHasEmptyMeans(t *testing.T) {
	text := strings.Replace(dayShift, `shifts = [`, `shifts = [{ machine = "spare", days = "sun", from = "08:00", to = "16:00" }, `, 1) +
		`shop.jobs = [{ operations = [{ machine = ["saw", "spare"], time = 2 }] }]`
	expect(t, joinedColumns(t, run(t, text), "machines.csv", "machine", "utilization", "closed", "mean_wait", "mean_queue"), "saw,1,0,0,0 spare,,1,,0")
}

// Each run gives the second job to the saw if that is free by then, and else to the spare, which is closed for its first 24 hours.
func TestRunsInWhichAMachineStartsNothingDoNotLowerItsWait(t *testing.T) {
	dir := run(t, `replications = 40
		objective = "makespan"
		policies = [{ type = "fifo", routing = "first_free" }]
		shifts = [{ machine = "spare", days = "tue", from = "08:00", to = "16:00" }]
		shop.start = 2027-03-01T08:00:00
		shop.time_unit = "hour"
		shop.jobs = [{ operations = [{ machine = "saw", time = 24, min = 20, max = 28 }] }, { release = 1, operations = [{ machine = ["saw", "spare"], time = 1 }] }]`)
	if wait, queue := machineCell(t, dir, "mean_wait", 1), machineCell(t, dir, "mean_queue", 1); wait != 23 || queue < 0.2 || queue > 0.7 {
		t.Errorf("the spare has a wait of %v and a queue of %v", wait, queue)
	}
}

// With a mean time of 10 and ρ = 0.6, the wait is 10ρ / (1 - ρ) = 15 and the queue ρ² / (1 - ρ) = 0.9.
func TestWaitAndQueueAreThoseOfMM1(t *testing.T) {
	dir := run(t, `replications = 4
		objective = "mean_flow_time"
		policies = [{ type = "fifo" }]
		noise = { distribution = "exponential", level = 1 }
		shop.generator = { type = "dynamic", machines = 1, operations = [1, 1], times = [10, 10], utilization = 0.6, jobs = 20000 }`)
	if wait, queue := machineCell(t, dir, "mean_wait", 0), machineCell(t, dir, "mean_queue", 0); math.Abs(wait/15-1) > 0.06 || math.Abs(queue/0.9-1) > 0.06 {
		t.Errorf("the wait is %v and the queue %v", wait, queue)
	}
}

// The run ends with the first job. That arrives after a time X with mean 1/λ, and takes 10 on one of
// two units. The next takes the other, and each later one waits until the end: 10 less its arrival
// after the first. With N(t) Poisson, the waiting has the mean W = ∫ E[max(0, N(t) - 1)] dt from 0
// to 10, and the queue that of W / (X + 10). Under first_free they wait in both queues, and count once.
func TestOperationsStillQueuedAtTheEndCountOnce(t *testing.T) {
	const rate = 0.18
	waiting, inverseLength := rate*50-10+(1-math.Exp(-10*rate))/rate, 0.0
	for x := 0.005; x < 100; x += 0.01 {
		inverseLength += 0.01 * rate * math.Exp(-rate*x) / (x + 10)
	}
	dir := run(t, `replications = 3000
		objective = "mean_flow_time"
		policies = [{ type = "fifo", routing = "first_free" }]
		shop.generator = { type = "dynamic", machines = 2, alternatives = [2, 2], operations = [1, 1], times = [10, 10], utilization = 0.9, jobs = 1, warmup = 0 }`)
	got := machineCell(t, dir, "mean_queue", 0) + machineCell(t, dir, "mean_queue", 1)
	if want := waiting * inverseLength; math.Abs(got/want-1) > 0.1 {
		t.Errorf("the two queues hold %v, want %v", got, want)
	}
}

func TestClosedTimeSplitsARepair(t *testing.T) {
	expect(t, tracedRows(t, overnightRepair, "outages.csv", "start", "end", "cause"), "6,8,down 8,24,closed 24,25,down")
	expect(t, tracedRows(t, overnightRepair, "operations.csv", "actual", "start", "end", "setup"), "6,0,26,1 4,26,30,0")
}

func TestOutagesEndWithTheRun(t *testing.T) {
	const mill = `{ operations = [{ machine = "mill", time = 0 }] }`
	const stop = `outages = [{ machine = "mill", start = 1, end = 100 }]` + "\n"
	expect(t, tracedRows(t, dayShift+stop+`shop.jobs = [{ operations = [{ wait = 2 }] }, `+mill+`]`, "outages.csv", "start", "end", "cause"), "1,8,down")
	expect(t, tracedRows(t, dayShift+stop+`shop.jobs = [{ operations = [{ wait = 11 }] }, `+mill+`]`, "outages.csv", "start", "end", "cause"), "1,8,down 8,11,closed")
}

const pumpAndPart = undated + `shop.jobs = [
	{ name = "part", operations = [{ machine = "saw", time = 1, done = true }, { machine = "saw", time = 3, worked = 1 }, { wait = 4 }] },
	{ name = "pump", due = 7, after = ["part"], operations = [{ wait = 0 }, { machine = "saw", time = 0 }, { wait = 1 }, { machine = "saw", time = 1 }] }]`

func TestWaitsAndWorkInProgressAreTracedInOrder(t *testing.T) {
	expect(t, tracedRows(t, pumpAndPart, "operations.csv", "job", "operation", "machine", "unit", "planned", "actual", "start", "end"),
		"part,2,saw,1,3,3,0,2 part,3,,,4,4,2,6 pump,1,,,0,0,6,6 pump,2,saw,1,0,0,6,6 pump,3,,,1,1,6,7 pump,4,saw,1,1,1,7,8")
}

func TestAComponentHasNoDueDateInTheOutput(t *testing.T) {
	dir := run(t, pumpAndPart)
	expect(t, joinedColumns(t, dir, "jobs.csv", "job", "due", "on_time", "finish_p50"), "part,,,6 pump,7,0,8")
	examples, err := results.ReadExamples(dir)
	if err != nil {
		t.Fatal(err)
	}
	if e := examples[0]; e.Jobs[0].Due != nil || e.Jobs[0].Finish != 6*models.TimeUnit || e.Jobs[1].Due == nil || len(e.Waits) != 3 {
		t.Errorf("got %+v", e)
	}
}

func TestAnExampleOfAThousandYearsIsSmallAndSaysWhereItStops(t *testing.T) {
	dir := run(t, dayShift+`shop.jobs = [{ operations = [{ machine = "saw", time = 3e6 }] }]`)
	examples, err := results.ReadExamples(dir)
	if err != nil {
		t.Fatal(err)
	}
	e := examples[0]
	closed := e.ClosedTime(0)
	if size := len(content(t, dir, "examples.json")); size > 100_000 || !e.Partial || e.Until != closed[len(closed)-1].End+8*models.TimeUnit {
		t.Errorf("it has %d bytes, and is complete until %v", size, e.Until)
	}
}

func TestAnExampleThatIsCutShortKeepsItsWaitsAndNights(t *testing.T) {
	steps := strings.Repeat(`{ machine = "saw", time = 1 }, { wait = 1 },`, 600)
	dir := run(t, dayShift+"shop.jobs = [{ operations = ["+steps+"] }, { release = 3600, operations = ["+steps+"] }]")
	examples, err := results.ReadExamples(dir)
	if err != nil {
		t.Fatal(err)
	}
	// Four operations fit a day, so the 1,001st starts on day 250.
	e, until := examples[0], 250*24*models.TimeUnit
	nights := e.ClosedTime(0).Touching(results.Stretch{End: until})
	if !e.Partial || e.Until != until || len(nights) != 250 || len(e.Waits) != 1000 || slices.ContainsFunc(e.Waits, func(o results.TraceOperation) bool { return o.Start > until }) {
		t.Errorf("it is complete until %v, with %d nights and %d waits", e.Until, len(nights), len(e.Waits))
	}
}

func TestATraceOfTooManyNightsIsRefused(t *testing.T) {
	_, err := parse(t, dayShift+`shop.jobs = [{ operations = [{ machine = "saw", time = 2e7 }] }]`).Trace(t.Context(), t.TempDir(), scenarios.TraceOptions{})
	if err == nil || !strings.Contains(err.Error(), "at most 2000000 rows of closed time") {
		t.Errorf("got %v", err)
	}
}
