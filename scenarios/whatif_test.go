package scenarios_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
)

// threeOrders end at 3, 5 and 7 on one saw, all on time.
const threeOrders = `replications = 2
policies = [{ type = "edd" }]
shop.time_unit = "hour"
shop.jobs = [
  { name = "A", due = 4, operations = [{ machine = "saw", time = 3 }] },
  { name = "B", due = 6, weight = 2, operations = [{ machine = "saw", time = 2 }] },
  { name = "C", due = 9, operations = [{ machine = "saw", time = 2 }] },
]
`

const rush = `add.jobs = [{ name = "R", due = 1, weight = 5, operations = [{ machine = "saw", time = 2 }] }]`

// cases returns a case without keys, and then one named b, c, ... for each text.
func cases(texts ...string) string {
	all := "\n[[cases]]\nname = \"a\"\n"
	for i, text := range texts {
		all += "[[cases]]\nname = \"" + string(rune('b'+i)) + "\"\n" + text + "\n"
	}
	return all
}

// withFiles parses a scenario in a folder that has some files, given as pairs of name and content.
func withFiles(t *testing.T, text string, files ...string) (*scenarios.Scenario, error) {
	t.Helper()
	folder := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		must(os.WriteFile(filepath.Join(folder, files[i]), []byte(files[i+1]), 0o666))
	}
	return scenarios.Parse(filepath.Join(folder, "test.toml"), text, scenarios.Overrides{})
}

func runWithFiles(t *testing.T, text string, files ...string) (dir string) {
	t.Helper()
	scenario, err := withFiles(t, text, files...)
	if err != nil {
		t.Fatal(err)
	}
	dir = t.TempDir()
	runIn(t, dir, scenario, scenarios.RunOptions{})
	return dir
}

// reportOn reports without the pieces, which a report must not need.
func reportOn(t *testing.T, dir string) string {
	t.Helper()
	var text strings.Builder
	must(os.RemoveAll(filepath.Join(dir, "pieces")))
	must(reports.Write(t.Context(), dir, reports.Options{Text: &text}))
	return strings.Join(strings.Fields(text.String()), " ")
}

// R goes first and ends at 2, an hour late at a weight of 5. A ends at 5 and B at 7, each an hour late, and C at 9.
func TestARushOrdersOwnCostIsKeptApartFromTheOthers(t *testing.T) {
	dir := run(t, threeOrders+cases(rush))
	expectAll(t, content(t, dir, results.WhatIfsFile), "b,shop,edd,2,0,8,0,3,5,3,1\n")
	expectAll(t, content(t, dir, results.WhatIfJobsFile), "A,kept,1,0,1,0,2\n", "C,kept,1,1,0,0,2\n", "R,added,,0,,,\n")
	expectAll(t, reportOn(t, dir), "b: It adds R (late), with 5 weighted hours late. The other orders have 3 weighted hours late instead of 0, which adds 3 weighted hours. "+
		"Orders on time go from 3 to 1 of those 3. It makes these late: A and B. The whole shop has 8 weighted hours late instead of 0")
	expect(t, column(t, run(t, threeOrders+cases(rush), "objective=max_tardiness"), results.WhatIfsFile, "lateness"), "2 2")
}

// From Friday 08:00, 12 hours of work end on Monday at 12:00, 76 hours on. Saturday morning ends them after 28.
func TestOvertimeIsAddedToTheUsualShifts(t *testing.T) {
	const text = `replications = 1
		policies = [{ type = "edd" }]
		shifts = [{ days = "mon-fri", from = "08:00", to = "16:00" }]
		shop = { start = 2027-03-05T08:00:00, time_unit = "hour", jobs = [{ name = "A", due = 60, operations = [{ machine = "saw", time = 12 }] }] }`
	expectAll(t, reportOn(t, run(t, text+cases(`add.shifts = [{ date = 2027-03-06, from = "08:00", to = "12:00" }]`))),
		"0 weighted hours late instead of 16, which saves 16 weighted hours, or 100%. Orders on time go from 0 to 1 of the 1. It gets these on time: A.")
	expectAll(t, content(t, run(t, text+cases(`add.shifts = [{ machine = "saw", days = "sat", from = "08:00", to = "12:00" }]`)), "run.json"), "with fewer hours than before")
}

// Two saws end A, B and C at 3, 2 and 4, and more end all by 3.
func TestASweepOfManyLevelsGetsFewSentences(t *testing.T) {
	text := reportOn(t, run(t, threeOrders, "objective=makespan", "sweep.shop.machines.saw={ from = 1, to = 9, step = 1 }"))
	expectAll(t, text, "against the shop with 1 unit of saw", "2 units of saw: The shop has 4 hours until all is done instead of 7, which saves 3 hours, or 43%.",
		"3 units of saw: The shop has 3 hours", "all 8 what-ifs")
	if strings.Contains(text, "4 units of saw:") {
		t.Error(text)
	}
}

func TestAnOrderOnItsOwnMachineChangesNoRunOfTheOthers(t *testing.T) {
	dir := run(t, threeOrders+"noise.level = 0.5\nfailures = { mtbf = 5, mttr = 1 }"+cases(strings.Replace(rush, "saw", "drill", 1)), "replications=30")
	before := column(t, dir, "results.csv", "weighted_tardiness", "a")
	expect(t, column(t, dir, results.WhatIfsFile, "lateness"), strings.Join(column(t, dir, results.WhatIfsFile, "lateness_before"), " "))
	expect(t, column(t, dir, results.WhatIfsFile, "cost_before"), strings.Join(before, " "))
	expectAll(t, reportOn(t, dir), "late, as before. Orders on time stay at", "No other order is shown to be late more often.")
}

const (
	orderColumns = "order,product,qty,due\n"
	routings     = "product,step,machine,time per piece\npin,1,saw,1\ncap,1,paint,2\ncap,2,saw,1\n"
	fromTables   = "replications = 1\npolicies = [{ type = \"edd\" }]\nshop.files = [\"orders.csv\", \"routings.csv\"]\n"
)

// A takes the saw until 3. R is painted until 4 and sawn until 6, after B has had the saw from 3 to 4.
func TestARushOrderCanComeFromAFileOrASecondExport(t *testing.T) {
	const book, row = orderColumns + "A,pin,3,4\nB,pin,1,9\n", "R,cap,2,5\n"
	dir := runWithFiles(t, fromTables+cases(`add.files = "rush.csv"`, `shop.files = ["again.csv", "routings.csv"]`,
		`add.jobs = [{ name = "R", due = 5, operations = [{ machine = "paint", time = 4 }, { machine = "saw", time = 2 }] }]`),
		"orders.csv", book, "routings.csv", routings, "rush.csv", orderColumns+row, "again.csv", book+row)
	expect(t, column(t, dir, "jobs.csv", "finish_p50", "R"), "6 6 6")
	expect(t, column(t, dir, results.WhatIfsFile, "lateness_added"), "1 1 1")
}

// The paint shop opens at 2 and is set up in 1, by tables that no other order needs. So R ends at 2 + 1 + 4.
func TestAnExtraOrderBringsItsMachinesHoursAndSetups(t *testing.T) {
	const columns = "job,machine,time,due,family\n"
	dir := runWithFiles(t, `replications = 1
		policies = [{ type = "edd" }]
		shop = { files = ["orders.csv", "machines.csv", "shifts.csv", "setups.csv"], extra_files = "rush.csv", start = 2027-03-01T00:00:00, time_unit = "hour", unmatched_rows = "skip" }`,
		"orders.csv", columns+"A,saw,3,4,red\n", "rush.csv", columns+"R,paint,4,5,blue\n", "machines.csv", "machine,units\nsaw,1\npaint,1\n",
		"shifts.csv", "machine,from,to\npaint,02:00,20:00\n", "setups.csv", "machine,from,to,time\npaint,any,blue,1\nsaw,blue,red,1\n")
	expect(t, column(t, dir, "jobs.csv", "finish_p50"), "3 7")
}

// A is set up in 1 and ends at 4. Any change to R's family takes 2, by the row that names none, so R ends at 4 + 2 + 4.
func TestAnAddedOrderNeedsNoFamilyThatTheSetupsName(t *testing.T) {
	for _, column := range []string{"family", "product"} {
		for _, shop := range []string{`files = ["orders.csv", "setups.csv"]`, `files = "setups.csv", tables = [{ file = "orders.csv" }]`} {
			header := "job,machine,time,due," + column + "\n"
			dir := runWithFiles(t, "replications = 1\npolicies = [{ type = 'edd' }]\nshop = { "+shop+" }"+cases(`add.files = "rush.csv"`),
				"orders.csv", header+"A,saw,3,4,red\n", "rush.csv", header+"R,saw,4,5,green\n", "setups.csv", "from,to,time\nany,any,2\nany,red,1\n")
			expectAll(t, content(t, dir, "jobs.csv"), "R,5,0,,,10,10\n")
		}
	}
}

func TestAnExtraJobCanBeReplayed(t *testing.T) {
	dir := run(t, threeOrders+`shop.extra_jobs = [{ name = "R", due = 1, operations = [{ machine = "saw", time = 2, actual = 10 }] }]`)
	expect(t, column(t, dir, "jobs.csv", "finish_p50"), "13 15 17 10")
}

func TestOnlyPointsThatChangeTheShopOnTheSameFuturesArePaired(t *testing.T) {
	const arrivals = "replications = 1\nobjective = \"mean_flow_time\"\npolicies = [{ type = \"fifo\" }]\nshop.generator = { type = \"dynamic\", machines = 1, utilization = 0.2, jobs = 5, warmup = 0 }"
	const saw, other = "shop.machines.saw = 2\n", `shop.files = ["other.csv", "routings.csv"]` + "\n"
	for name, c := range map[string]struct{ text, bases, remark string }{
		"at each level of a condition": {threeOrders + "sweep.noise.level = [0, 0.1]" + cases(saw), "--01", ""},
		"a condition as it is written": {threeOrders + cases(saw+"replications = 2"), "-0", ""},
		"only conditions":              {threeOrders + cases("noise.level = 0.1", "seed = 2", ""), "----", ""},
		"another seed":                 {threeOrders + cases(saw+"seed = 2"), "--", "also changes a condition"},
		"each book has its base":       {fromTables + cases(other, saw, other+saw), "--01", ""},
		"a second instance":            {fromTables + cases(`shop.files = ["orders.csv", "other.csv", "routings.csv"]`), "--", "add.files joins"},
		"other arrivals":               {arrivals + cases("shop.machines.M0 = 2", `add.outages = [{ machine = "M0", start = 1, end = 2 }]`), "--0", "its futures differ"},
		"repairs that follow the shop": {threeOrders + "failures.downtime = 0.1" + cases(rush), "-0", "set failures.mttr"},
	} {
		dir := runWithFiles(t, c.text, "orders.csv", orderColumns+"A,pin,3,4\n", "other.csv", orderColumns+"A,pin,5,4\n", "routings.csv", routings)
		m, err := results.ReadManifest(dir)
		must(err)
		bases := ""
		for _, point := range m.Points {
			if point.WhatIf == nil {
				bases += "-"
			} else {
				bases += string(rune('0' + point.WhatIf.Base))
			}
		}
		if notes := strings.Join(m.Notes, "\n"); bases != c.bases || !strings.Contains(notes, c.remark) || c.remark == "" && strings.Contains(notes, "what-if") {
			t.Errorf("%s: the bases are %s, want %s; the notes are %s", name, bases, c.bases, notes)
		}
	}
}

func TestARunWithoutWhatIfsRemovesTheOlderTables(t *testing.T) {
	dir := run(t, threeOrders+cases(rush))
	runIn(t, dir, parse(t, threeOrders), scenarios.RunOptions{})
	if left, _ := filepath.Glob(filepath.Join(dir, "whatif*")); left != nil {
		t.Error(left)
	}
}

func TestBadAdditionsAreRefusedWithTheirCause(t *testing.T) {
	for text, want := range map[string]string{
		`add.machines = 2`:                     "can add only files, holidays, jobs",
		`add.shifts = { from = "08:00" }`:      "expected a list",
		strings.Replace(rush, `"R"`, `"A"`, 1): `already has a job "A"`,
		strings.Replace(rush, "saw", "Saw", 1): "spell it one way",
		strings.Replace(rush, "due", "dew", 1): "dew",
		rush + "\nshop.take_jobs = 1":          "do not go with take_jobs",
		`add.files = "none.csv"`:               "no file matches",
		`add.files = "orders.csv"`:             "among shop.files too",
		`add.files = ["machines.csv"]`:         "lists no orders",
		`add.files = "unrouted.csv"`:           "has no routing for",
	} {
		_, err := withFiles(t, fromTables+cases(text), "orders.csv", orderColumns+"A,pin,3,4\n", "routings.csv", routings,
			"machines.csv", "machine,units\nsaw,2\n", "unrouted.csv", orderColumns+"R,bolt,1,1\n")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", text, err, want)
		}
	}
}
