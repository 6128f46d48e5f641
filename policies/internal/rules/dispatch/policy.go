package dispatch

import (
	"fmt"

	"github.com/shopsim/shopsim/sim"
)

// Routings are the names of the values of [sim.Routing], in order.
var Routings = []string{"earliest_finish", "shortest", "least_work", "first_free"}

// Policy runs a rule without a plan.
type Policy struct {
	Rule    *Rule
	Release ReleaseRule
	Routing sim.Routing
	// DueDates, if not empty, names what in the rule needs them.
	DueDates string
	Active   bool
	Perfect  bool // the rule sees actual times
}

// Controller implements [sim.Policy].
func (p *Policy) Controller(problem *sim.Problem, _ *sim.Plan) sim.Controller {
	rule := p.Rule.For(problem)
	if rule.remembering != nil && problem != nil && (problem.Shop.Arrivals != nil || len(problem.Shop.Jobs) >= jobsWorthACache) {
		own := *rule
		own.Fixed, rule = rule.remembering(), &own
	}
	return Extend(New(rule, p.Active), p.Release, p.Routing)
}

const jobsWorthACache = 200

// Foresight implements [sim.Seer].
func (p *Policy) Foresight() sim.Foresight {
	if p.Perfect {
		return sim.SeesTimes
	}
	return sim.Blind
}

// Check implements [sim.Checker].
func (p *Policy) Check(problem *sim.Problem) error {
	switch {
	case problem.Shop.HasDueDates():
	case p.DueDates != "":
		return fmt.Errorf("%s %w", p.DueDates, sim.ErrNoDueDates)
	case p.Release != nil:
		return fmt.Errorf("the release rule %w", sim.ErrNoDueDates)
	}
	return nil
}
