package words

import (
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/scenarios/results"
)

func inHours(keys ...results.Key) *Wording {
	return New(&results.Manifest{TimeUnit: time.Hour, Keys: keys})
}

func TestALevelIsPutInWords(t *testing.T) {
	for _, c := range [][4]string{
		{"failures.downtime", "", "0.07", "machines down 7% of the time"},
		{"failures.downtime", "", "0", "machines never breaking down"},
		{`failures.machines."saw no. 2".mttr`, "", "1", "repairs of saw no. 2 taking 1 hour"},
		{"failures.mttr", "", "90 min", "repairs of machines taking 90 min"},
		{"shop.machines.Lathe", "", "1", "1 unit of Lathe"},
		{`shop.machines."{}@(s)"`, "", "3", "3 units of {}@(s)"},
		{"shifts[2].to", "Mill", "16.5", "the shift of Mill ending at 16:30"},
		{"setups[1].time", "every machine", "2", "setups of 2 hours on every machine"},
		{"shifts[2].date", "", "2027-03-06T00:00:00", "shift 2 worked on 2027-03-06"},
		{"shop.jobs[3].due", "pump", "2027-03-06T14:30:00", "order pump due at 2027-03-06 14:30"},
		{"shop.extra_jobs[1].operations[2].time", "rush", "4", "step 2 of order rush taking 4 hours"},
		{"outages[1].announced", "", "false", "outage 1 coming without warning"},
		{"policies.k=2.5.release_k", "", "3", "release k of k=2.5 set to 3"},
		{"policies[2].k", "ATC", "3", "k of ATC set to 3"},
		{"shop.date_order", "", "dmy", "date order set to dmy"},
		{"shop.jobs[1].operations[1].options[2].time", "", "5", "options 2 time of step 1 of order 1 set to 5"},
	} {
		if got := inHours(results.Key{Name: c[0], Of: c[1], Levels: c[2:3]}).Clause([]int{0}); got != "with "+c[3] {
			t.Errorf("%s = %s is %q, want with %s", c[0], c[2], got, c[3])
		}
	}
}

func TestEveryTermShowsItsLevel(t *testing.T) {
	for key, term := range terms {
		if strings.Count(term.phrase, "{}") != 1 || term.heading == "" {
			t.Errorf("%s has %+v", key, term)
		}
	}
}

func TestSeveralKeysAndLevels(t *testing.T) {
	w := inHours(results.Key{Name: results.CaseKey, Levels: []string{"rush"}},
		results.Key{Name: "noise.level", Levels: []string{"0.3", "0.05", "0.1"}, Numeric: true},
		results.Key{Name: "noise.distribution", Levels: []string{"uniform", "normal"}})
	for _, c := range [][2]string{
		{w.Clause([]int{0, 0, 1}), `in the case "rush" with times varying by 30% and normal operation times`},
		{w.Clause([]int{results.NotSwept, results.NotSwept, results.NotSwept}), ""},
		{w.Label([]int{0, 2, results.NotSwept}), "rush, times varying by 10%"},
		{w.Range(1, []int{0, 1, 2, 1, results.NotSwept}), "times varying by 5% to 30%"},
		{w.Range(2, []int{1, 0}), "uniform or normal operation times"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestCostsHaveTheUnitOfTheShop(t *testing.T) {
	stored := New(&results.Manifest{Source: `shop.time_unit = "min"`, Scenario: []byte(`{"shop": {"time_unit": "min"}}`)})
	for _, c := range [][2]string{
		{inHours().Amount("weighted_tardiness", "8.6"), "8.6 weighted hours late"},
		{inHours().Amount("max_tardiness", "1"), "1 hour late at worst"},
		{inHours().Amount("total_cost", "5"), "total cost 5"},
		{inHours().Gap("makespan", "2 ± 1"), "2 ± 1 hours"},
		{stored.Measure("mean_tardiness"), "minutes late per order"},
		{New(&results.Manifest{}).Amount("weighted_tardiness", "8.6"), "weighted tardiness 8.6"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestANoiseLevelIsAShareOfItsScale(t *testing.T) {
	level := results.Key{Name: "noise.level", Levels: []string{"0.2"}}
	for _, c := range []struct {
		other                 results.Key
		scale, source, phrase string
	}{
		{results.Key{Name: "seed"}, `"operation"`, "", "20%"},
		{results.Key{Name: "seed"}, "2.5", "", "20% of 2.5 hours"},
		{results.Key{Name: "noise.scale", Levels: []string{"operation", "100"}}, `"operation"`, "", "20% of a base time"},
		{results.Key{Name: results.CaseKey}, "5", "noise.scale = 5\n[[cases]]", "20% of 5 hours"},
		{results.Key{Name: results.CaseKey}, "5", "[[cases]]\nnoise.scale = 5\n[[cases]]", "20% of a base time"},
		{results.Key{Name: results.CaseKey}, `"operation"`, "[[cases]]\n[[cases]]\n\"noise.scale\" = 5", "20% of a base time"},
	} {
		w := New(&results.Manifest{TimeUnit: time.Hour, Keys: []results.Key{level, c.other},
			Source: c.source, Scenario: []byte(`{"noise":{"scale":` + c.scale + `}}`)})
		if got := w.Label([]int{0, results.NotSwept}); got != "times varying by "+c.phrase {
			t.Errorf("%+v gives %q", c, got)
		}
	}
}
