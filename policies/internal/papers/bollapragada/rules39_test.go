package bollapragada

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestThereAreThe39Combinations(t *testing.T) {
	count := map[string]int{}
	for _, c := range combinations {
		rule, release, _ := strings.Cut(c.name, ", ")
		count[strings.Fields(rule)[0]+"/"+strings.Fields(release)[0]]++
	}
	for name, want := range map[string]int{
		"exp_et/own": 4, "exp_et/immediate": 4, "edd/aqt": 4, "edd/immediate": 1, "wspt/aqt": 4, "wspt/immediate": 1, "srpt/aqt": 4,
		"srpt/immediate": 1, "wcovert/immediate": 4, "wcovert/aqt": 4, "atc/immediate": 4, "atc/aqt": 4,
	} {
		if count[name] != want || len(combinations) != 39 {
			t.Errorf("%s: %d of %d", name, count[name], len(combinations))
		}
	}
}

// Work 10, due at 100, weight 3 and holding 1: AQT leaves 10 x (1 + 2), and EXP-ET 10 + 2 x 10 x 3 / 4.
func TestReleaseRules(t *testing.T) {
	for want, rule := range map[int]dispatch.ReleaseRule{70: dispatch.AQT(2), 75: dispatch.ExpETRelease(2), 0: nil} {
		floor := shoptest.Run(t, holding(shoptest.Problem(shoptest.Job(0, 100, 3, 0, 10)), 1), sim.Options{}, dispatch.WithRelease(dispatch.FIFO, rule), sim.Future{})
		if got := floor.State().Job(0).Start; got != shoptest.T(want) {
			t.Errorf("started at %v, want %d", got, want)
		}
	}
}

// For that job, AQT releases at 90 - 10 b and EXP-ET at 90 - 7.5 k. The latest release wins.
func TestEachCombinationReleasesAsItsNameSays(t *testing.T) {
	problem := totalCost(heldJob(100, 3, 1, 0, 10))
	for _, c := range combinations {
		want := 0.0
		for i, b := range []float64{0.5, 1, 2, 3} {
			if strings.HasSuffix(c.name, fmt.Sprint("aqt b = ", b)) {
				want = 90 - 10*b
			} else if k := 1 << i; c.name == fmt.Sprintf("exp_et k = %d, own release", k) {
				want = 90 - 7.5*float64(k)
			}
		}
		got := shoptest.Run(t, problem, sim.Options{}, c.controller, sim.Future{}).State().Job(0).Start.Float()
		if got != want || (want == 0) != strings.HasSuffix(c.name, "immediate") {
			t.Errorf("%s: released at %v, want %v", c.name, got, want)
		}
	}
	for _, handover := range []Handover{byRM, {}} {
		plan, floor := shoptest.Execute(t, &BestOf39{handover}, problem)
		winner := combinations[int(plan.Values[0])].name
		if floor.Value(models.TotalCost) != 15 || plan.Facts[0].Text != winner || !strings.HasSuffix(winner, "aqt b = 0.5") {
			t.Errorf("%s won: %+v", winner, plan)
		}
	}
}

// EDD starts the first job, and WSPT and R&M the second.
func TestTheWinningRuleRunsTheShopOnlyIfAsked(t *testing.T) {
	problem := totalCost(heldJob(1, 1, 0, 0, 5), heldJob(2, 9, 0, 0, 5))
	for _, c := range []struct {
		handover     Handover
		winner, want int
	}{{Handover{}, 0, 0}, {Handover{}, 1, 1}, {byRM, 0, 1}} {
		controller := (&BestOf39{c.handover}).Controller(problem, &sim.Plan{Times: times(0, 0), Values: []float64{float64(c.winner)}})
		if got := shoptest.Run(t, problem, sim.Options{}, controller, sim.Future{}).Schedule().Operations[0].Job; got != c.want {
			t.Errorf("%+v: job %d starts", c, got)
		}
	}
}

// With W = 0.3, H = 0.1 and K = 20, the priority changes form at slacks of 0, 15 and 20.
func TestExpETPriorities(t *testing.T) {
	rule := dispatch.ExpET(2)
	for slack, want := range map[int]float64{-5: 0.3, 10: 0.3 * math.Exp(-2), 18: -0.06 * 0.06 * 0.06 / 0.01, 30: -0.1} {
		shoptest.Run(t, totalCost(heldJob(10+slack, 3, 1, 0, 10)), sim.Options{}, struct {
			sim.Keyer
			chooser
		}{rule, func(s *sim.State, queue []sim.Waiting) {
			if got := -rule.Index(dispatch.Choice{State: s}, &queue[0]) * 1e6; !shoptest.Close(got, want) {
				t.Errorf("slack %d: got %v, want %v", slack, got, want)
			}
		}}, sim.Future{})
	}
}

// The machine's only shift is just long enough for both jobs, so none may be held back.
func TestACombinationThatCannotFinishIsPassedOver(t *testing.T) {
	problem := totalCost(heldJob(100, 3, 1, 0, 10), heldJob(100, 3, 1, 0, 10))
	shoptest.WithShifts(problem.Shop, shoptest.Once(0, 0, 0, 20))
	if _, floor := shoptest.Execute(t, &BestOf39{byRM}, problem); floor.State().Now() != shoptest.T(20) {
		t.Errorf("the run ends at %v", floor.State().Now())
	}
}
