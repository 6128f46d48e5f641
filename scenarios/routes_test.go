package scenarios_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

const routes = `replications = 1
objective = "makespan"
policies = [{ type = "fifo" }]
shop.jobs = [{ operations = [{ machine = "a", time = 1 }] }]
`

func finishes(t *testing.T, sets ...string) string {
	t.Helper()
	return strings.Join(column(t, run(t, routes, sets...), "jobs.csv", "finish_p50"), " ")
}

// Machine a has 5 of work ahead and b has 2, but b takes 9 for the last job, a takes 3, and c, behind 4, takes 3 too.
func TestEachRoutingPicksItsMachine(t *testing.T) {
	shop := jobs(`{machine="a",time=5}`, `{machine="b",time=2}`, `{machine="c",time=4}`,
		`{options=[{machine="b",time=9},{machine="a",time=3},{machine="c",time=3}]}`)
	for routing, want := range map[string]string{"shortest": "8", "least_work": "11", "earliest_finish": "7", "first_free": "11"} {
		if got := finishes(t, shop, "policies.fifo.routing="+routing); got != "5 2 4 "+want {
			t.Errorf("%s gives %s, not %s last", routing, got, want)
		}
	}
}

// The second job goes to a, behind the first. That breaks down from 1 to 21, and b is free at 4.
func TestWorkLeavesAMachineThatBreaksDown(t *testing.T) {
	shop := jobs(`{machine="a",time=3}`, `{machine=["a","b"],time=2}`, `{machine="b",time=4}`)
	const failure = `failures.machines.a={mtbf=1,mttr=20,up_distribution="constant",repair_distribution="constant"}`
	for routing, want := range map[string]string{"least_work": "6", "earliest_finish": "6", "first_free": "2", "shortest": "85"} {
		if got := strings.Fields(finishes(t, shop, failure, "policies.fifo.routing="+routing))[1]; got != want {
			t.Errorf("under %s it ends at %s, not %s", routing, got, want)
		}
	}
}

func TestEarliestFinishAllowsForSetupsAndHours(t *testing.T) {
	const red = `{machine=["a","b"],time=2,family="red"}`
	expect(t, []string{finishes(t, jobs(red), "setups=[{time=3}]", "shop.initial_family.b=red")}, "2")
	// The second would wait 2 behind the first, or set up for 3.
	expect(t, []string{finishes(t, jobs(red, red, red), "setups=[{time=3}]", "shop.initial_family.b=red")}, "2 4 5")
	expect(t, []string{finishes(t, jobs(`{options=[{machine="a",time=3},{machine="b",time=5}]}`), "shop.start=2027-06-07", "shop.time_unit=hour", `shifts=[{machine="a",from=0,to=2}]`)}, "5")
}

func TestTheSetupThatGivesMostApplies(t *testing.T) {
	shop := jobs(`{machine="a",time=1,family="red"},{machine="a",time=1},{machine="a",time=1,family="red"},{machine="a",time=1,family="blue"}`)
	for setups, want := range map[string]string{
		`{time=10}`:                                                     "20", // from nothing to red, and from red to blue
		`{to="blue",time=7}`:                                            "7",
		`{from="red",time=5},{time=10}`:                                 "15",
		`{from="red",time=5},{to="blue",time=7}`:                        "7",
		`{to="blue",time=7},{from="red",time=5}`:                        "5",
		`{from="red",to="blue",time=2},{machine="a",time=10}`:           "12",
		`{from="red",to="blue",time=2},{machine="a",to="blue",time=30}`: "30",
	} {
		dir := run(t, routes, shop, "setups=["+setups+"]")
		if got := column(t, dir, "results.csv", "setup_time")[0]; got != want || number(column(t, dir, "results.csv", "makespan")[0]) != 4+number(want) {
			t.Errorf("%s gives %s, not %s", setups, got, want)
		}
	}
}

func TestARestartUndoesOnlyTheSetupOrTheWork(t *testing.T) {
	for outage, want := range map[string]string{"start=2,end=3": "10", "start=3,end=4": "8", "start=5,end=6": "10"} {
		got := finishes(t, jobs(`{machine="a",time=4,family="red"}`), "setups=[{time=3}]", "failures.interrupted=restart", `outages=[{machine="a",`+outage+"}]")
		expect(t, []string{got}, want)
	}
}

func TestRulesSeeSetups(t *testing.T) {
	const shop = `shop.jobs=[{due=0,family="blue",operations=[{machine="a",time=1}]},{due=0,family="red",operations=[{machine="a",time=2}]}]`
	// For atcs, ln 2 - ln 1 is less than the setup over k2 times the mean setup, which is 2 / k2. By itself k2 is √(1.5 / 2) / 2.
	for rule, want := range map[string]string{
		`type="least_setup"`: "7 2", `type="atcs"`: "7 2", `type="atcs",k2=4`: "5 11", `type="atc"`: "5 11", `type="formula",index="p+s"`: "7 2",
	} {
		expect(t, []string{finishes(t, shop, "setups=[{time=4}]", "shop.initial_family.a=red", "policies=[{"+rule+"}]")}, want)
	}
}

const assembly = `shop.jobs=[{name="pump",due=9,weight=3,after=["housing","shaft"],operations=[{machine="b",time=2},{wait=1}]},
	{name="housing",operations=[{machine="a",time=4}]},{name="shaft",operations=[{machine="c",time=1}]},{name="other",due=7,operations=[{machine="a",time=3}]}]`

// The housing must be done by 9 - 3 = 6, which is before the other job's 7, and it weighs 3.
func TestAComponentCostsNothingAndInheritsItsUrgency(t *testing.T) {
	shop := strings.ReplaceAll(assembly, "\n", "")
	for _, rule := range []string{"edd", "wspt"} {
		expect(t, []string{finishes(t, shop, "policies=[{type=\""+rule+"\"}]")}, "7 4 1 7")
	}
	// Under spt the housing ends at 7 and the pump at 10. Only the pump is late, and it is one of two orders.
	dir := run(t, routes, shop, `policies=[{type="spt"}]`)
	expect(t, slices.Concat(column(t, dir, "results.csv", "weighted_tardiness"), column(t, dir, "results.csv", "tardy_fraction")), "3 0.5")
	// A due date by work content counts from the parts' own: 2 x 4 + 2 x 3.
	expect(t, column(t, run(t, routes, strings.Replace(shop, "due=9,", "", 1), `shop.due_dates={rule="work_content",factor=2}`), "jobs.csv", "due", "pump"), "14")
}

func TestWorkInProgressHoldsItsUnitAndIsSetUp(t *testing.T) {
	shop := jobs(`{machine="a",time=1,family="red"}`, `{machine="saw",time=9,done=true},{machine="a",time=5,worked=2,family="red"}`, `{wait=4,worked=3}`, `{machine="a",time=1,done=true}`)
	expect(t, []string{finishes(t, shop, "setups=[{time=10}]", "failures.machines.saw.mtbf=5")}, "4 3 1")
	if notes := parse(t, routes, shop, "setups=[{time=10}]").Notes(); len(notes) != 1 || !strings.Contains(notes[0], "done are left out of all measures (1 of them)") {
		t.Errorf("got %q", notes)
	}
}

func moments(cells []string) (mean, variance float64) {
	for _, cell := range cells {
		mean += number(cell) / float64(len(cells))
	}
	for _, cell := range cells {
		variance += (number(cell) - mean) * (number(cell) - mean) / float64(len(cells))
	}
	return mean, variance
}

// Triangular on 2, 3, 10 has the mean 5 and the variance (4 + 9 + 100 - 6 - 20 - 30) / 18. Beyond
// 4, what is left is triangular on 0, 0, 6. Uniform noise on 5 to 15 leaves 0 to 3 beyond 12.
func TestTimesHaveTheirMoments(t *testing.T) {
	for step, want := range map[string][2]float64{
		`{machine="a",time=3,min=2,max=10}`:          {5, 57.0 / 18},
		`{wait=3,min=2,max=10},{machine="a",time=0}`: {5, 57.0 / 18},
		`{machine="a",time=3,min=2,max=10,worked=4}`: {2, 2},
		`{machine="a",time=10,worked=12}`:            {1.5, 0.75},
		`{wait=3},{machine="a",time=2,min=2,max=2}`:  {5, 0},
	} {
		mean, variance := moments(column(t, run(t, routes, jobs(step), "noise.level=0.5", "replications=4000"), "results.csv", "makespan"))
		if math.Abs(mean-want[0]) > 1e-9+4*math.Sqrt(want[1]/4000) || math.Abs(variance-want[1]) > 1e-9+0.08*want[1] {
			t.Errorf("%s has the mean %v and the variance %v, not %v", step, mean, variance, want)
		}
	}
}

func TestAStepHasOneDrawWhateverItsMachineAndWhatIsDone(t *testing.T) {
	ends := func(step string) []string {
		return column(t, run(t, routes, jobs(step), "noise.level=0.5", "replications=5"), "results.csv", "makespan")
	}
	want := ends(`{wait=0},{machine="a",time=8}`)
	expect(t, ends(`{machine="a",time=1,done=true},{options=[{machine="a",time=9},{machine="b",time=8}]}`), strings.Join(want, " "))
}

func TestIdenticalAlternativesUnderFirstFreeAreAMachineGroup(t *testing.T) {
	var group, flexible []string
	for _, time := range []string{"3", "7", "2", "5", "4", "6", "1"} {
		group = append(group, `{machine="a",time=`+time+`},{machine="c",time=2},{machine="a",time=3}`)
		flexible = append(flexible, strings.ReplaceAll(group[len(group)-1], `"a"`, `["a","b"]`))
	}
	common := []string{"noise.level=0.5", "replications=20", `policies=[{type="spt",routing="first_free"},{type="fifo",routing="first_free"}]`}
	want := column(t, run(t, routes, append(common, jobs(group...), "shop.machines.a=2")...), "results.csv", "mean_flow_time")
	expect(t, column(t, run(t, routes, append(common, jobs(flexible...))...), "results.csv", "mean_flow_time"), strings.Join(want, " "))
}

// Three of four jobs need a setup of 2, independently, before their work of 4. So this is M/G/1 with
// E[S] = 5.5 and E[S²] = 31 at a rate of 1/8, and Pollaczek and Khinchine give a wait of 6.2.
func TestOneMachineWithFamiliesAgreesWithTheory(t *testing.T) {
	dir := run(t, "replications = 8\nobjective = \"mean_flow_time\"\nsetups = [{ time = 2 }]\n"+
		"shop.generator = { type = \"dynamic\", machines = 1, times = [4, 4], utilization = 0.5, jobs = 50000, families = 4 }\n"+fifo)
	for measure, want := range map[string]float64{"utilization": 5.5 / 8, "mean_flow_time": 6.2 + 5.5, "setup_time": 1.5 * 50000} {
		if got, _ := moments(column(t, dir, "results.csv", measure)); math.Abs(got/want-1) > 0.015 {
			t.Errorf("%s is %v, not %v", measure, got, want)
		}
	}
}

// With every machine as an alternative, three machines are M/M/3. At a load of 0.7 Erlang's formula gives a wait of 0.547.
func TestGeneratedAlternativesPoolTheMachines(t *testing.T) {
	dir := run(t, "replications = 8\nobjective = \"mean_flow_time\"\nnoise = { distribution = \"exponential\", level = 1 }\n"+
		"shop.generator = { type = \"dynamic\", machines = 3, operations = [1, 1], times = [1, 1], utilization = 0.7, jobs = 50000, alternatives = 3 }\n"+fifo+"routing = \"first_free\"")
	if got, _ := moments(column(t, dir, "results.csv", "mean_flow_time")); math.Abs(got-1.547) > 0.03 {
		t.Errorf("the mean flow time is %v", got)
	}
}

func TestBadRoutesAreRefusedWithTheirCause(t *testing.T) {
	const step = `operations=[{machine="a",time=1}]`
	for want, sets := range map[string][]string{
		"options: the list is empty":                        {jobs(`{options=[]}`)},
		"machine: the list is empty":                        {jobs(`{machine=[],time=1}`)},
		`"a" is in two options`:                             {jobs(`{options=[{machine="a",time=1},{machine="a",time=2}]}`)},
		"time: does not go with options":                    {jobs(`{time=1,options=[{machine="a",time=1}]}`)},
		"machine: does not go with a wait":                  {jobs(`{wait=1,machine="a"}`)},
		"has only waits":                                    {jobs(`{wait=1}`)},
		`"y" after "z" after "y"`:                           {`shop.jobs=[{name="x",after="y",` + step + `},{name="y",after="z",` + step + `},{name="z",after=["y"],` + step + `}]`},
		`"J1" after "J1"`:                                   {"shop.jobs[1].after=J1"},
		`there is no job "J2"`:                              {"shop.jobs[1].after=J2"},
		`but "J1", which it waits for, is not finished`:     {`shop.jobs=[{` + step + `},{after="J1",operations=[{machine="a",time=2,worked=1}]}]`},
		`setups[1].to: no operation has the family "read"`:  {"shop.jobs[1].family=red", `setups=[{to="read",time=1}]`},
		`no operation has the family "x"`:                   {"shop.jobs[1].family=red", "shop.initial_family.a=x"},
		`no job uses a machine named "b"`:                   {"shop.jobs[1].family=red", `setups=[{machine="b",time=1}]`},
		`from "red" to itself`:                              {"shop.jobs[1].family=red", `setups=[{from="red",to="red",time=1}]`},
		`more running operations on machine "a" than its 1`: {jobs(`{machine="a",time=2,worked=1}`, `{machine="a",time=2,worked=0}`)},
		"cannot be done after one that is still open":       {jobs(`{machine="a",time=1},{machine="a",time=1,done=true}`)},
		"cannot be running after one that is still open":    {jobs(`{machine="a",time=1},{machine="a",time=2,worked=1}`)},
		"a running step is on one machine":                  {jobs(`{machine=["a","b"],time=2,worked=1}`)},
		"cannot be released later":                          {jobs(`{machine="a",time=2,worked=1}`), "shop.jobs[1].release=1"},
		"every operation is done":                           {jobs(`{machine="a",time=1,done=true}`)},
		"min: 5 is above max, 2":                            {jobs(`{machine="a",time=3,min=5,max=2}`)},
		"must lie from min to max":                          {jobs(`{machine="a",time=1,min=2,max=5}`)},
		"max: is required":                                  {jobs(`{machine="a",time=3,min=2}`)},
		"waits for a later one":                             {`shop.jobs=[{after="J2",` + step + `},{` + step + `}]`, "shop.take_jobs=1"},
		"must be from 1 to 2":                               {`shop={generator={type="random",jobs=2,machines=2,alternatives=[1,3]}}`},
	} {
		if got := refusal(routes, sets...); !strings.Contains(got, want) {
			t.Errorf("%v gives %q, not %s", sets, got, want)
		}
	}
}

// Each change alters the results, so each must be simulated anew in a folder that holds the others.
func TestNoKeyLetsStaleWorkBeReused(t *testing.T) {
	const text = `replications = 2
policies = [{ type = "atc" }]
noise.level = 0.2
failures = { mtbf = 9, mttr = 2 }
shifts = [{ days = "mon-fri", from = 7, to = 15 }]
setups = [{ from = "red", time = 1 }]
[shop]
start = 2027-06-07T07:00:00
time_unit = "hour"
jobs = [
  { name = "A", due = 9, family = "red", operations = [{ machine = "a", time = 3 }, { wait = 2 }, { options = [{ machine = "a", time = 2 }, { machine = "b", time = 3 }] }] },
  { name = "B", due = 9, family = "blue", operations = [{ machine = "a", time = 4, min = 3, max = 6 }, { machine = "b", time = 1 }] },
]`
	dir := t.TempDir()
	for _, set := range []string{
		"seed=1", "seed=2", "objective=makespan", "plans=2", "noise.level=0.3", "noise.distribution=normal", "noise.scale=mean", "noise.minimum=1", "noise.whole=true", "noise.correlated=true",
		"failures.mtbf=8", "failures.mttr=1", "failures.clock=busy", "failures.interrupted=restart", "failures.repair_when_closed=true", "failures.repair_cv=0.5", "failures.up_distribution=normal",
		"failures.machines.b.mtbf=3", `outages=[{machine="a",start=1,end=2}]`, `outages=[{machine="a",start=1,end=2,announced=false}]`,
		"shifts[1].days=mon-thu", "shifts[1].from=8", "shifts[1].to=16", "shifts[1].machine=a", "shop.holidays=[2027-06-08]", "shop.start=2027-06-07T08:00:00", "shop.time_unit=minute",
		"setups[1].time=2", "setups[1].from=blue", "setups[1].to=blue", "setups[1].machine=a", "shop.initial_family.a=red", "shop.machines.a=2", "shop.take_jobs=1", "shop.chain_jobs=2",
		"shop.jobs[1].name=C", "shop.jobs[1].due=8", "shop.jobs[1].weight=2", "shop.jobs[1].release=1", "shop.jobs[1].holding=1", "shop.jobs[1].after=B", "shop.jobs[1].operations[1].family=blue",
		"shop.jobs[1].operations[1].time=4", "shop.jobs[1].operations[1].actual=4", "shop.jobs[1].operations[1].done=true", "shop.jobs[1].operations[1].worked=0", "shop.jobs[1].operations[1].worked=1",
		"shop.jobs[1].operations[1].at_close=avoid", "shop.jobs[1].operations[2].wait=3", "shop.jobs[1].operations[3].options[2].time=4", "shop.jobs[1].operations[3].options[2].machine=c",
		"shop.jobs[2].operations[1].min=2", "shop.jobs[2].operations[1].max=7", "policies.atc.k=1", "policies.atc.routing=shortest",
		`shop.extra_jobs=[{name="R",due=9,operations=[{machine="a",time=1}]}]`,
	} {
		// A shard writes no tables, and a rule has no plans for their number to change.
		if tally := runIn(t, dir, parse(t, text, set), scenarios.RunOptions{Shard: 1, Shards: 1}); (tally.Reused > 0) != (set == "plans=2") {
			t.Errorf("%s: %+v", set, tally)
		}
	}
}
