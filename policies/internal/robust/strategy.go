package robust

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// strategy is how a static shop is run. A plan holds it in its values.
type strategy struct {
	// rule dispatches beyond the window or, if ruleAlone, everywhere and with the routing.
	rule      int
	routing   sim.Routing
	ruleAlone bool
	// keepsPlan says that no revision is made while all goes as planned.
	keepsPlan bool
}

// These are the places of a strategy's fields among a plan's values.
const (
	ruleValue = iota
	routingValue
	ruleAloneValue
	keepsPlanValue
	strategyValues
)

func strategyOf(plan *sim.Plan) strategy {
	values := append(slices.Clip(plan.Values), make([]float64, strategyValues-len(plan.Values))...)
	return strategy{
		rule: int(values[ruleValue]), routing: sim.Routing(values[routingValue]),
		ruleAlone: values[ruleAloneValue] != 0, keepsPlan: values[keepsPlanValue] != 0,
	}
}

func (st strategy) storeIn(plan *sim.Plan, rule string) {
	plan.Values = []float64{ruleValue: float64(st.rule), routingValue: float64(st.routing), keepsPlanValue: 0}
	plan.Facts = []sim.Fact{{Name: "way", Text: "sequence"}, {Name: "rule", Text: rule}}
	if st.ruleAlone {
		plan.Values[ruleAloneValue], plan.Facts[0].Text = 1, "rule"
	}
	if st.keepsPlan {
		plan.Values[keepsPlanValue] = 1
	}
}

// ruleOf returns the strategy's rule among some, with its routing.
func (st strategy) ruleOf(rules []Rule) *Rule {
	rule := rules[st.rule]
	rule.Routing = st.routing
	return &rule
}

// rules are those that the policy was given, and second among them the plan's order as priorities. That is left
// out where nothing is random: it would win as planned, but the rule is then needed only once the plan is stale.
func (r *Robust) rules(problem *sim.Problem, g *schedule.Graph, plan []window.Booking) []Rule {
	if !trial.Disturbed(problem) {
		return r.Rules(problem)
	}
	ranks := make([]float64, problem.Shop.Operations())
	for rank, b := range plan {
		ranks[g.Ops[b.Op].Number] = float64(rank)
	}
	byPlan := &dispatch.Rule{Fixed: func(_ *sim.State, w *sim.Waiting) float64 { return ranks[w.Operation()] }}
	return slices.Insert(r.Rules(problem), 1, Rule{"plan", dispatch.Policy{Rule: byPlan}})
}

// bestRule races some rules on training futures, and then the winner's routings.
func (r *Robust) bestRule(ctx context.Context, problem *sim.Problem, rules []Rule, seed sim.Seed) (strategy, error) {
	ruled := func(i int) sim.Controller { return rules[i].Controller(problem, nil) }
	best, err := race(ctx, problem, len(rules), ruled, r.Effort*trainingWork, seed.For("rules"))
	if err != nil {
		return strategy{}, err
	}
	routings := search.Routings(problem.Shop)
	with := func(i int) strategy { return strategy{rule: best.number, routing: routings[i]} }
	routed := func(i int) sim.Controller { return with(i).ruleOf(rules).Controller(problem, nil) }
	routing, err := race(ctx, problem, len(routings), routed, r.Effort*trainingWork/lesserChoice, seed.For("routings"))
	return with(routing.number), err
}

// withBestStrategy finds the best rule on training futures, and whether a window improves on it.
func (r *Robust) withBestStrategy(
	ctx context.Context, problem *sim.Problem, g *schedule.Graph, plan *sim.Plan, seed sim.Seed,
) (*sim.Plan, error) {
	rules := r.rules(problem, g, bookingsOf(g, plan))
	st, err := r.bestRule(ctx, problem, rules, seed)
	if err != nil {
		return nil, err
	}
	rule := func() sim.Controller { return st.ruleOf(rules).Controller(problem, nil) }
	windowWith := func(allowance float64) sim.Controller {
		return r.controller(problem, schedule.GraphOf(problem), plan, st, allowance)
	}
	if trial.Disturbed(problem) {
		st.ruleAlone, err = r.ruleIsAhead(ctx, problem, g, rule, windowWith, seed.For("ways"))
	} else {
		plan, err = bestAsPlanned(ctx, problem, g, plan, rule(), windowWith(r.allowance(g)))
		st.keepsPlan = ctx.Err() == nil // the run makes up for revisions that were cut short
	}
	if err != nil {
		return nil, err
	}
	st.storeIn(plan, rules[st.rule].Name)
	return plan, nil
}

// bestAsPlanned returns a plan, or the schedule of some controller if that costs less. A revision only estimates
// what follows its window, and so can spoil a plan. Where nothing is random, one run of each shows which is best.
func bestAsPlanned(ctx context.Context, problem *sim.Problem, g *schedule.Graph, plan *sim.Plan, controllers ...sim.Controller) (*sim.Plan, error) {
	floor := trial.New(problem, true)
	floor.StopWith(ctx)
	best, _ := search.BestRun(g, floor, sim.Future{}, append(controllers, follow.New(plan)))
	if best == nil {
		return plan, floor.Err()
	}
	return cheaperOf(plan, g.Plan(best)), floor.Err()
}

// isClearlyBelow reports whether the mean of some costs is below that of their pairs, by its standard error.
func isClearlyBelow(costs, others []float64) bool {
	gains := make([]float64, len(costs))
	for i := range gains {
		if gains[i] = others[i] - costs[i]; math.IsInf(others[i], 1) {
			return true // the others could not finish
		}
	}
	mean, sd := stat.MeanStdDev(gains, nil)
	if len(gains) == 1 {
		sd = 0
	}
	return mean > sd/math.Sqrt(float64(len(gains)))
}

// ruleIsAhead tries a rule against the window, in other futures than those in which it won its race.
// The window first has less work than it will have. If it loses so, it is tried with as much as a few futures allow.
func (r *Robust) ruleIsAhead(ctx context.Context, problem *sim.Problem, g *schedule.Graph,
	rule func() sim.Controller, windowWith func(allowance float64) sim.Controller, seed sim.Seed,
) (bool, error) {
	least, most, work := leastTrials, mostTrials, r.Effort*trialWork/float64(max(1, len(g.Ops)))
	low, high := min(r.allowance(g), max(r.allowance(g)/trialDivisor, workToKeepUp(g))), min(r.allowance(g), work/float64(least))
	if high < r.allowance(g)/trialDivisor {
		if keepsUp(g, r.allowance(g)) && len(g.Free) <= window.SizeFor(g) {
			return false, nil // the shop is too large for any trial
		}
		// A window that is seldom revised, or has no work for some units, cannot be taken on trust.
		high, least = low, largeTrials
	}
	for n, allowance := range slices.Compact([]float64{min(low, high), high}) {
		pair := []*entrant{{fresh: rule}, {fresh: func() sim.Controller { return windowWith(allowance) }}}
		err := train(ctx, problem, pair, max(least, int(min(float64(most), work/max(1, allowance)))), seed.At(n))
		if err != nil || ctx.Err() != nil || !isClearlyBelow(pair[0].costs, pair[1].costs) {
			return false, err
		}
	}
	return true, nil
}
