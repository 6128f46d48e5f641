package search

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// byEarliestStart is the schedule for when there was no time to run a rule. It takes operations
// in the order in which they would start if no job had to wait.
func byEarliestStart(g *schedule.Graph) *schedule.Schedule {
	s := g.Fit(&schedule.Schedule{})
	for _, job := range g.Jobs {
		for op, start := job.First, job.Ready; op < job.End; op++ {
			s.Order, s.Start[op] = append(s.Order, op), start
			start += g.Ops[op].Time
		}
	}
	s.SortByStart()
	g.Mend(s.Order, true)
	g.Place(s)
	return s
}

// BestRun returns the schedule and the cost of the best of some controllers in a future.
// The schedule is nil if no run came to its end.
func BestRun(g *schedule.Graph, floor *trial.Floor, future sim.Future, controllers []sim.Controller) (best *schedule.Schedule, least float64) {
	least = math.Inf(1)
	for _, controller := range controllers {
		cost := floor.Try(controller, future)
		if cost < least {
			best, least = g.Recorded(floor.Floor), cost
		}
	}
	return best, least
}

// StartingRules returns the rules whose best schedule a search starts from. They begin with [FirstRule].
func StartingRules(shop *models.Shop) []sim.Controller {
	rules := []*dispatch.Rule{FirstRule(shop), dispatch.MWKR}
	if shop.HasDueDates() {
		rules = slices.Insert(rules, 1, dispatch.ATC(3, 2), dispatch.SPT)
	}
	rules = append(rules, SetupRules(shop)...)
	var controllers []sim.Controller
	for _, routing := range Routings(shop) {
		for _, rule := range rules {
			controllers = append(controllers, dispatch.WithRouting(rule, routing))
		}
	}
	return controllers
}

// FirstRule is the rule to fall back on, where there is no time to try any.
func FirstRule(shop *models.Shop) *dispatch.Rule {
	if shop.HasDueDates() {
		return dispatch.WMOD
	}
	return dispatch.SPT
}

// SetupRules returns the rules that look at a shop's setups, if it has any. With due dates, the last is ATCS.
func SetupRules(shop *models.Shop) []*dispatch.Rule {
	switch {
	case shop.Setups == nil:
		return nil
	case shop.HasDueDates():
		return []*dispatch.Rule{dispatch.LeastSetup, dispatch.ATCS(3, budget.Auto, 2)}
	}
	return []*dispatch.Rule{dispatch.LeastSetup}
}

// Routings returns those that can differ in a shop, with the default first.
func Routings(shop *models.Shop) []sim.Routing {
	if shop.Features()&models.Alternatives == 0 {
		return []sim.Routing{sim.EarliestFinish}
	}
	return []sim.Routing{sim.EarliestFinish, sim.FirstFree, sim.LeastWork, sim.Shortest}
}
