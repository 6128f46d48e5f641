package policies_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/hindsight"
	"github.com/shopsim/shopsim/policies/internal/papers/bollapragada"
	"github.com/shopsim/shopsim/policies/internal/papers/raman"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// expectField checks what a setting makes of a field of its policy.
func expectField[T any](t *testing.T, policyType, setting, field string, want T) {
	t.Helper()
	policy := reflect.Indirect(reflect.ValueOf(build(t, policyType, setting)))
	if got := policy.FieldByName(field).Interface(); !reflect.DeepEqual(got, want) {
		t.Errorf("%s with %s has %s = %v, want %v", policyType, setting, field, got, want)
	}
}

// The methods' own tests set these fields directly, so only this one sees a word that is read wrongly.
func TestEachWordOfASettingChoosesWhatItNames(t *testing.T) {
	for _, c := range []struct{ policy, param, on, off, field string }{
		{"spt", "schedule", "active", "non_delay", "Active"},
		{"spt", "information", "perfect", "planned", "Perfect"},
		{"lagrange", "times", "mean", "quantile", "MeanTimes"},
		{"lagrange", "ranking", "atc", "weak", "RankByATC"},
		{"lagrange", "schedule", "active", "non_delay", "Active"},
		{"lagrange", "upper_bound", "scaled", "unscaled", "ScaledUpperBound"},
		{"lagrange", "keep", "best_lower", "best_upper", "KeepBestLowerBound"},
		{"lagrange", "fallback", "true", "false", "Fallback"},
		{"second_moment", "bound", "worst_case", "best_case", "WorstCase"},
		{"second_moment", "successor_updates", "true", "false", "UpdateSuccessors"},
		{"pfsl", "ordered", "true", "false", "Ordered"},
		{"gsp", "rolling", "true", "false", "Rolling"},
		{"gsp", "on_variation", "true", "false", "OnVariation"},
		{"proactive", "start_times", "linear", "logarithmic", "Linear"},
		{"anneal", "control", "paper", "rm", "KeepSchedule"},
	} {
		expectField(t, c.policy, c.param+"="+c.on, c.field, true)
		expectField(t, c.policy, c.param+"="+c.off, c.field, false)
	}
	heuristics := []bollapragada.Heuristic{bollapragada.PBH1, bollapragada.PBH2, bollapragada.PBH3, bollapragada.PBH4}
	for i, name := range []string{"pbh1", "pbh2", "pbh3", "pbh4"} {
		expectField(t, "proactive", "heuristic="+name, "Heuristics", heuristics[i:i+1])
	}
	expectField(t, "proactive", "heuristic=best", "Heuristics", heuristics)
	expectField(t, "proactive", "training=7", "Training", 7)
	expectField(t, "best_of_39", "training=7", "Training", 7)
	expectField(t, "best_of_39", "control=edd", "Training", budget.Auto)
	expectField(t, "best_of_39", "control=edd", "Rule", dispatch.EDD)
	expectField(t, "best_of_39", "control=own", "Rule", (*dispatch.Rule)(nil))
	if build(t, "best_of_39", "control=paper").(*bollapragada.BestOf39).Rule == nil {
		t.Error("the paper's control has no rule")
	}
}

func TestSamplingByPriorityUndoesTheLogarithmOfATC(t *testing.T) {
	priority := func(settings ...string) uintptr {
		return reflect.ValueOf(build(t, "probabilistic", settings...)).FieldByName("Priority").Pointer()
	}
	for rule, want := range map[string]raman.Priority{"atc": raman.Logarithmic, "rm": raman.Logarithmic, "mod": raman.Plain} {
		if priority("rule="+rule, "sampling=priority") != reflect.ValueOf(want).Pointer() || priority("rule="+rule, "sampling=rank") != 0 {
			t.Errorf("%s has the wrong priorities", rule)
		}
	}
}

func TestSettingsThatDoNotGoTogetherAreRefused(t *testing.T) {
	anneal, _ := policies.Lookup("anneal")
	for cold, refused := range map[float64]bool{5: false, 6: true} {
		s := anneal.Defaults()
		if err := errors.Join(s.SetNumber("hot", 5), s.SetNumber("cold", cold)); err != nil {
			t.Fatal(err)
		}
		if _, err := anneal.New(s); (err != nil) != refused {
			t.Errorf("cooling from 5 to %v gives %v", cold, err)
		}
	}
	formula, _ := policies.Lookup("formula")
	for index, want := range map[string]string{
		"p +": "position 4",
		strings.Repeat("(p) + ", 3) + strings.Repeat("(", 51) + "p" + strings.Repeat(")", 51): "position 69: nested",
	} {
		s := formula.Defaults()
		if err := s.SetText("index", index); err != nil {
			t.Fatal(err)
		}
		if _, err := formula.New(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", index, err, want)
		}
	}
}

func TestEachPolicySaysWhatItCannotRun(t *testing.T) {
	wholeHorizon := []string{"pfsl", "iatc", "lagrange", "proactive", "anneal", "best_of_39", "exact", "probabilistic", "second_moment", "search", "hindsight", "schedule"}
	papersOnTardiness := []string{"pfsl", "iatc", "lagrange", "proactive", "anneal", "best_of_39", "gsp", "probabilistic", "second_moment", "formula"}
	dated, undated := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1)), shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1))
	undated.Shop.Jobs[0].Due, undated.Objective = models.NoDue, models.Makespan
	for _, d := range policies.All() {
		policy := build(t, d.Type)
		if err := d.Check(policy, dated); err != nil {
			t.Error(err)
		}
		if err := d.Check(policy, dynamicShop(2, 1)); (err != nil) != slices.Contains(wholeHorizon, d.Type) {
			t.Errorf("on random arrivals %s gives %v", d.Type, err)
		}
		if err := d.Check(policy, undated); slices.Contains(papersOnTardiness, d.Type) && !errors.Is(err, sim.ErrNoDueDates) {
			t.Errorf("without due dates %s gives %v", d.Type, err)
		}
	}
	sampling, _ := policies.Lookup("probabilistic")
	if err := sampling.Check(build(t, "probabilistic", "rule=spt"), undated); err != nil {
		t.Error(err)
	}
}

// The operation must avoid closing, and is longer than the shift.
func TestAPlannerPassesOnWhyTheShopCannotFinish(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 9))
	problem.Shop.Jobs[0].Operations[0] = problem.Shop.Jobs[0].Operations[0].WithAtClose(models.Avoid)
	shoptest.WithShifts(problem.Shop, models.Shift{Machine: models.AllMachines, Unit: models.AllUnits, Date: shoptest.Monday, To: shoptest.Daily(0, 8).To})
	for _, name := range []string{"search", "robust", "hindsight", "exact", "probabilistic"} {
		if _, err := build(t, name).(sim.Planner).Plan(t.Context(), problem, 1); !errors.Is(err, sim.ErrCannotFinish) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

// Only exp_et has a release rule of its own.
func TestHindsightsRivalsAreEachRuleThatAppliesWithAndWithoutItsReleaseRule(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1))
	for due, releasers := range map[models.Time]int{0: 1, models.NoDue: 0} {
		problem.Shop.Jobs[0].Due = due
		rules := slices.DeleteFunc(policies.All(), func(d policies.Definition) bool {
			return !isRule(d) || d.Type == "formula" || d.NeedsDueDates && due == models.NoDue
		})
		rivals := build(t, "hindsight").(*hindsight.Hindsight).Rivals(problem)
		immediate := slices.DeleteFunc(slices.Clone(rivals), func(c sim.Controller) bool {
			_, releases := c.(sim.Releaser)
			return releases
		})
		if len(immediate) != len(rules) || len(rivals) != len(rules)+releasers {
			t.Errorf("%d rules give %d rivals, of which %d release at once", len(rules), len(rivals), len(immediate))
		}
	}
}
