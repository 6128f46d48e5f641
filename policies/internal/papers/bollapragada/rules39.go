package bollapragada

import (
	"context"
	"errors"
	"fmt"

	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// BestOf39 is the best of the combinations of dispatching and release rules of section 5.1.
type BestOf39 struct{ Handover }

type combination struct {
	name       string
	controller dispatch.Keyed
}

// combinations lists the 39. The paper does not give its four parameter settings.
var combinations = func() (all []combination) {
	add := func(rule *dispatch.Rule, release dispatch.ReleaseRule, name string) {
		all = append(all, combination{name, dispatch.WithRelease(rule, release)})
	}
	add(dispatch.EDD, nil, "edd, immediate")
	add(dispatch.WSPT, nil, "wspt, immediate")
	add(dispatch.SRPT, nil, "srpt, immediate")
	for _, setting := range []struct{ k, b float64 }{{1, 0.5}, {2, 1}, {4, 2}, {8, 3}} {
		k, b := setting.k, setting.b
		immediate, aqt := fmt.Sprintf(" k = %v, immediate", k), fmt.Sprintf(", aqt b = %v", b)
		add(dispatch.ExpET(k), dispatch.ExpETRelease(k), fmt.Sprintf("exp_et k = %v, own release", k))
		add(dispatch.ExpET(k), nil, "exp_et"+immediate)
		add(dispatch.WCOVERT(k, 2), nil, "wcovert"+immediate)
		add(dispatch.ATC(k, 2), nil, "atc"+immediate)
		add(dispatch.EDD, dispatch.AQT(b), "edd"+aqt)
		add(dispatch.WSPT, dispatch.AQT(b), "wspt"+aqt)
		add(dispatch.SRPT, dispatch.AQT(b), "srpt"+aqt)
		add(dispatch.WCOVERT(2, b), dispatch.AQT(b), "wcovert"+aqt)
		add(dispatch.ATC(3, b), dispatch.AQT(b), "atc"+aqt)
	}
	return all
}()

// Hedge implements [sim.Hedger]. The plan's one Value is the position of the winner.
func (p *BestOf39) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	s := newSetting(problem)
	var plans []*sim.Plan
	for i := 0; i < len(combinations) && (len(plans) == 0 || ctx.Err() == nil); i++ {
		timed, _, err := s.dispatched(combinations[i].controller)
		if errors.Is(err, sim.ErrCannotFinish) {
			continue // as when a late release misses a machine's last shift
		} else if err != nil {
			return nil, err
		}
		plan := p.releases(ctx, s, timed, seed)
		plan.Values, plan.Facts = []float64{float64(i)}, []sim.Fact{{Name: "winner", Text: combinations[i].name}}
		plans = append(plans, plan)
	}
	if len(plans) == 0 {
		return nil, s.floor.Err()
	}
	return p.best(ctx, s, plans, func(plan *sim.Plan) sim.Controller { return p.Controller(problem, plan) }, seed)
}

// Controller implements [sim.Policy].
func (p *BestOf39) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	if p.Rule == nil {
		return dispatch.Extend(combinations[int(plan.Values[0])].controller, dispatch.ReleaseAt(plan.Times), sim.EarliestFinish)
	}
	return p.execute(problem, plan)
}
