package scenarios_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

// week starts on Monday 7 June 2027 at 07:00, and works until 15:00 from Monday to Friday.
const week = `replications = 1
objective = "makespan"
policies = [{ type = "fifo" }]
shifts = [{ days = "mon-fri", from = "07:00", to = "15:00" }]
shop.start = 2027-06-07T07:00:00
shop.time_unit = "hour"
shop.jobs = [{ operations = [{ machine = "press", time = 11 }] }]
`

func jobs(operations ...string) string {
	return "shop.jobs=[{operations=[" + strings.Join(operations, "]},{operations=[") + "]}]"
}

const clockworkFailure = `failures={clock="busy",mtbf=6,mttr=4,up_distribution="constant",repair_distribution="constant"}`

func TestWorkFollowsTheShifts(t *testing.T) {
	const day = `{days="mon-fri",from="07:00",to="15:00"}`
	for name, c := range map[string]struct {
		sets []string
		end  string
	}{
		"work pauses overnight":              {nil, "27"},
		"and over the weekend":               {[]string{jobs(`{machine="press",time=41}`)}, "169"},
		"a start in closed time":             {[]string{"shop.start=2027-06-05T12:00:00"}, "70"},
		"a holiday":                          {[]string{"shop.holidays=[2027-06-08]"}, "51"},
		"overtime":                           {[]string{"shifts=[" + day + `,{date=2027-06-07,from="18:00",to="20:00"}]`}, "25"},
		"overtime closes no machine":         {[]string{`shifts=[{machine="oven",from=7,to=8},{date=2027-06-12,from=8,to=20}]`, jobs(`{machine="oven",time=1},{machine="press",time=11}`)}, "12"},
		"a hired unit takes what it can end": {[]string{"shop.machines.press=2", `shifts=[{machine="press",unit=1,from=7,to=10},{machine="press",unit=2,date=2027-06-07,from=7,to=15}]`}, "74"},
		"and gets no work once it is gone": {[]string{`shifts=[{machine="press",from=7,to=15},{machine="hired",date=2027-06-07,from=7,to=8}]`, "policies.fifo.routing=least_work",
			jobs(`{machine="press",time=2},{machine=["hired","press"],time=1}`)}, "3"},
		"overtime on a holiday":             {[]string{"shop.holidays=[2027-06-08]", "shifts=[" + day + `,{date=2027-06-08,from="10:00",to="14:00"}]`}, "30"},
		"a night shift from before":         {[]string{`shifts=[{days=["sun","mon"],from="23:00",to="09:00"}]`}, "25"},
		"a holiday cancels what begins":     {[]string{`shifts=[{from="23:00",to="09:00"}]`, "shop.holidays=[2027-06-07]"}, "49"},
		"a machine's own shifts":            {[]string{"shifts=[" + day + `,{machine=["press"],from=6,to=17}]`}, "24"},
		"a unit's own, which closes last":   {[]string{"shop.machines.press=2", "shifts=[" + day + `,{machine="press",unit=2,from=06:00:00,to="10 pm"}]`}, "11"},
		"running on unattended":             {[]string{jobs(`{machine="press",time=11,at_close="continue"}`)}, "11"},
		"avoiding the closing":              {[]string{jobs(`{machine="press",time=5},{machine="press",time=4,at_close="avoid"}`)}, "28"},
		"a shorter one goes meanwhile":      {[]string{jobs(`{machine="press",time=5}`, `{machine="press",time=4,at_close="avoid"}`, `{machine="press",time=3}`)}, "28"},
		"one that fitted runs to its end":   {[]string{jobs(`{machine="press",time=8,actual=9,at_close="avoid"}`)}, "9"},
		"a sign-off at closing":             {[]string{jobs(`{machine="press",time=8},{machine="desk",time=0}`)}, "8"},
		"but not later":                     {[]string{jobs(`{machine="press",time=9,at_close="continue"},{machine="desk",time=0}`)}, "24"},
		"a closing is no restart":           {[]string{"failures.interrupted=restart"}, "27"},
		"repairs pause overnight":           {[]string{clockworkFailure}, "31"},
		"unless they may go on":             {[]string{clockworkFailure, "failures.repair_when_closed=true"}, "29"},
		"up time passes only when open":     {[]string{clockworkFailure, "failures.clock=calendar", "failures.mtbf=10"}, "31"},
		"a wait runs round the clock":       {[]string{jobs(`{machine="press",time=7},{wait=18},{machine="press",time=1}`)}, "26"},
		"an outage keeps its meaning":       {[]string{`outages=[{machine="press",start=7,end=26}]`}, "30"},
		"the last hour of a single date":    {[]string{`shifts=[{date=2027-06-09,from="07:00",to="18:00"}]`}, "59"},
		"open round the clock on some days": {[]string{`shifts=[{days="sat-mon",from="00:00",to="24:00"}]`, jobs(`{machine="press",time=70,at_close="avoid"}`)}, "183"},
	} {
		if got := column(t, run(t, week, c.sets...), "results.csv", "makespan")[0]; got != c.end {
			t.Errorf("%s: it ends at %s, not %s", name, got, c.end)
		}
	}
}

// Twenty-four steps of 20 minutes fill the shift, and so do twelve of 40, although no unit but the minute holds them exactly.
func TestWholeSecondsAreExactInEveryUnit(t *testing.T) {
	for _, unit := range []string{"second", "minute", "hour", "day", "week"} {
		for _, minutes := range []int{20, 40} {
			for _, closed := range []string{"title=shifts", "shifts=[]"} {
				step := fmt.Sprintf(`{machine="press",time="%d min"},`, minutes)
				dir := run(t, week, "shop.time_unit="+unit, jobs(strings.Repeat(step, 480/minutes)), "shop.jobs[1].due=2027-06-07T15:00:00", closed)
				expect(t, column(t, dir, "results.csv", "total_tardiness"), "0")
				expect(t, column(t, dir, "jobs.csv", "finish_p50"), column(t, dir, "jobs.csv", "due")[0])
			}
		}
		// A year of days that are open from 07:00 to 07:10 holds that much work and no more.
		for _, closed := range [][]string{{`shifts=[{from="07:00",to="07:10"}]`}, {"shifts=[]", `outages=[{machine="press",start="10 min",end="24 h",every="24 h"}]`}} {
			dir := run(t, week, append(closed, "shop.time_unit="+unit, jobs(`{machine="press",time="3660 min"}`))...)
			expect(t, column(t, dir, "jobs.csv", "finish_p50_date")[:1], map[bool]string{true: "2028-06-06 07:10:00", false: "2028-06-06 07:10"}[unit == "second"])
		}
	}
}

func TestUtilizationAndDowntimeAreSharesOfOpenTime(t *testing.T) {
	dir := run(t, week, clockworkFailure, jobs(`{machine="press",time=12}`))
	expect(t, append(column(t, dir, "results.csv", "utilization"), column(t, dir, "results.csv", "downtime")...), "0.75 0.25")
}

// The job that is due on Monday at 08:00 has no slack in open time. The other has 5 hours.
func TestRulesCountSlackInOpenTime(t *testing.T) {
	for _, rule := range []string{`type="slack"`, `type="cr"`, `type="atc"`, `type="mod"`, `type="formula",index="d-t-R"`} {
		dir := run(t, week, "objective=total_tardiness", "shop.start=2027-06-11T07:00:00", "policies=[{"+rule+"}]",
			`shop.jobs=[{due=8,operations=[{machine="press",time=2},{machine="drill",time=1}]},{due=2027-06-14T08:00:00,operations=[{machine="press",time=2},{machine="mill",time=7}]}]`)
		if got := column(t, dir, "results.csv", "total_tardiness")[0]; got != "0" {
			t.Errorf("%s is %s late", rule, got)
		}
	}
}

// Twice the work of 6 before Monday at 09:00 is Thursday at 13:00, which is hour 78. It is held until hour 170.
func TestReleaseAndDueDateRulesCountOpenTime(t *testing.T) {
	dir := run(t, week, `policies=[{type="fifo",release="aqt",release_b=1}]`, `shop.jobs=[{due=170,holding=1,operations=[{machine="press",time=6}]}]`)
	expect(t, column(t, dir, "results.csv", "inventory_cost"), "92")
	expect(t, column(t, run(t, week, `shop.due_dates={rule="work_content",factor=4}`), "jobs.csv", "due"), "172")
}

// On Friday, the first job needs 2 hours and then dries for 48, so it can still start on Friday at 13:00 for
// Monday at 07:00. The other has no slack. By work content, 2 hours on Friday and that wait end at hour 50.
func TestAWaitThroughClosedTimeCostsNoSlack(t *testing.T) {
	const drying = `operations=[{machine="press",time=2},{wait=48}]`
	friday := []string{"objective=total_tardiness", "shop.start=2027-06-11T07:00:00", `policies=[{type="slack"}]`}
	dir := run(t, week, append(friday, `shop.jobs=[{due=72,`+drying+`},{due=3,operations=[{machine="press",time=3}]}]`)...)
	expect(t, column(t, dir, "jobs.csv", "finish_p50"), "53 3")
	expect(t, column(t, run(t, week, append(friday, `shop.jobs=[{`+drying+`}]`, `shop.due_dates={rule="work_content",factor=1}`)...), "jobs.csv", "due"), "50")
}

// Two times of 40 minutes are as long as one of 80, so these are ties, which go to the first listed.
func TestTheUnitOfTimeDecidesNoTie(t *testing.T) {
	const forty, eighty = `{machine="a",time="40 min"}`, `{machine="b",time="80 min"}`
	for _, unit := range []string{"shop.time_unit=minute", "shop.time_unit=hour", "shop.time_unit=day"} {
		for _, routing := range []string{"least_work", "earliest_finish"} {
			dir := run(t, week, unit, jobs(forty, forty, eighty, `{machine=["a","b"],time="1 min"}`), "policies.fifo.routing="+routing)
			expect(t, column(t, dir, "machines.csv", "utilization", "a"), "1")
		}
		dir := run(t, week, unit, `policies=[{type="slack"}]`, `shop.jobs=[{due=9,operations=[{machine="a",time="80 min"}]},{due=9,operations=[`+forty+`,`+forty+`]}]`)
		expect(t, column(t, dir, "jobs.csv", "finish_p50_date")[:1], "2027-06-07 08:20")
	}
}

// With times of 0.5 and 1.5, the first machine gets both machines' operations: 2 x 0.5 x 0.26 in a quarter of the time.
func TestAShopThatOnlySomePoliciesOverloadGetsAWarning(t *testing.T) {
	flexible := []string{"shop.generator.machines=2", "shop.generator.alternatives=2", "shop.generator.imbalance=0.5", "shop.generator.utilization=0.26"}
	for want, sets := range map[string][]string{
		`"M0" has a load of 1.04 under routing = "shortest"`: append(flexible, "policies.fifo.routing=shortest"),
		`"M0" has a load of 1.20 under a rule that saves no`: {"shop.generator.families=2", "setups=[{time=1}]"},
	} {
		if notes := strings.Join(parse(t, arrivals, sets...).Notes(), " "); !strings.Contains(notes, want) {
			t.Errorf("got %q, want %s", notes, want)
		}
	}
}

func TestAShiftsHoursCanBeSwept(t *testing.T) {
	expect(t, column(t, run(t, week, `sweep.shifts[1].to=["15:00","17:00","19:00"]`), "results.csv", "makespan"), "27 25 11")
	expect(t, column(t, run(t, week, `sweep.shifts[1].to={from=15,to=17,step=2}`), "results.csv", "makespan"), "27 25")
}

const arrivals = `objective = "mean_flow_time"
policies = [{ type = "fifo" }]
shifts = [{ from = "07:00", to = "13:00" }]
shop.start = 2027-06-07T07:00:00
shop.time_unit = "hour"
shop.generator = { type = "dynamic", machines = 1, times = [1, 1], utilization = 0.2, jobs = 20000, warmup = 5000 }
`

func refusal(text string, sets ...string) string {
	_, err := scenarios.Parse("test.toml", text, scenarios.Overrides{Sets: sets})
	if !errors.As(err, new(*scenarios.InputError)) {
		return ""
	}
	return err.Error()
}

// Jobs arrive round the clock, so a quarter of the time has to carry a load of 0.2. Repairs of 18
// hours after each 6 of work take one night, if they may; else they take three days' shifts.
func TestTheLoadCheckCountsOpenTime(t *testing.T) {
	if got := number(column(t, run(t, "replications = 1\n"+arrivals), "results.csv", "utilization")[0]); math.Abs(got-0.8) > 0.02 {
		t.Errorf("the utilization is %v", got)
	}
	const nightly = `failures={clock="busy",mtbf=6,mttr=18,up_distribution="constant",repair_distribution="constant"}`
	for want, sets := range map[string][]string{
		"load of 1.040": {"shop.generator.utilization=0.26"}, "load of 3.200": {nightly},
	} {
		if got := refusal(arrivals, sets...); !strings.Contains(got, want) {
			t.Errorf("%v gives %q, not %s", sets, got, want)
		}
	}
	for _, sets := range [][]string{
		{"shop.generator.utilization=0.249"}, {nightly, "failures.repair_when_closed=true"},
		{nightly, "shifts=[]", `outages=[{machine="M0",start=6,end=24,every=24}]`},
	} {
		if got := refusal(arrivals, sets...); got != "" {
			t.Errorf("%v is refused: %s", sets, got)
		}
	}
}

func TestBadHoursAreRefusedWithTheirCause(t *testing.T) {
	for want, set := range map[string]string{
		`"mon-fry" is not a day`:                       "shifts[1].days=mon-fry",
		"lists no day":                                 "shifts[1].days=[]",
		"expected a time of day":                       `shifts[1].to="25:00"`,
		"shifts[1].date: expected a day that exists":   `shifts=[{date="2027-02-30",from=1,to=2}]`,
		"give either days":                             "shifts[1].date=2027-06-08",
		"shop.holidays[2]: expected a day":             "shop.holidays=[2027-06-08,2027-06-09T10:00:00]",
		"shifts need shop.start":                       `shop={jobs=[{operations=[{machine="press",time=1}]}]}`,
		`named "pres"; did you mean "press"`:           `shifts[1].machine=["press","pres"]`,
		"needs a machine":                              "shifts[1].unit=1",
		`unit 2 of machine "press", which has only 1`:  `shifts=[{machine="press",unit=2,from=1,to=2}]`,
		"never opens":                                  "shifts=[{date=2027-06-01,from=1,to=2}]",
		"only on single dates, for 1 in all":           "shifts=[{date=2027-06-08,from=1,to=2}]",
		`longer than any shift of machine "press"`:     "shop.jobs[1].operations[1].at_close=avoid",
		"for nights and weekends write the open hours": `outages=[{machine="press",start=2027-06-06T15:00:00,end=2027-06-07T08:00:00,every=24}]`,
		"such as 2027-03-01T12:00:00":                  `outages=[{machine="press",start=12:00:00,end=13:00:00}]`,
	} {
		if got := refusal(week, set); !strings.Contains(got, want) {
			t.Errorf("%s gives %q, not %s", set, got, want)
		}
	}
	if got := refusal(week, "shifts=[]", "shop.holidays=[2027-06-08]"); !strings.Contains(got, "no [[shifts]] for them to cancel") {
		t.Error("got", got)
	}
}

func TestOutagesThatMeanSomethingElseGetANote(t *testing.T) {
	for outage, want := range map[string]string{
		`start="9:30",end=10`:       `"9:30" is read as a duration from shop.start, which gives 2027-06-07 16:30; for a time of day write it with a date, such as 2027-06-07T09:30:00`,
		"start=8,end=24,every=24":   "write the open time instead, as [[shifts]]",
		"start=8,end=56,every=168":  "write the open time instead, as [[shifts]]",
		"start=8,end=9,every=24":    "",
		`start="90 min",end="10 h"`: "",
	} {
		if got := strings.Join(parse(t, week, `outages=[{machine="press",`+outage+"}]").Notes(), ""); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s gives %q, not %q", outage, got, want)
		}
	}
}
