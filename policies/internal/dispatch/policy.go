package dispatch

import "github.com/shopsim/shopsim/sim"

// Policy runs a rule without a plan.
type Policy struct {
	Rule    *Rule
	Active  bool
	Perfect bool // the rule sees actual times
}

// Controller implements [sim.Policy].
func (p *Policy) Controller(*sim.Problem, *sim.Plan) sim.Controller { return New(p.Rule, p.Active) }

// Foresight implements [sim.Seer].
func (p *Policy) Foresight() sim.Foresight {
	if p.Perfect {
		return sim.SeesTimes
	}
	return sim.Blind
}
