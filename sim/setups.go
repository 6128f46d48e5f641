package sim

import "github.com/shopsim/shopsim/models"

// setups change a unit over to the family of the operation that it takes.
type setups struct{ state *State }

type unitSetup struct {
	setup  models.Time // of its operation
	family models.Family
}

func (su *setups) begin(p *points) {
	if shop := su.state.problem.Shop; shop.Families != nil || shop.Setups != nil {
		p.setUp.add(su)
	}
}

func (su *setups) setUp(c *clock) {
	s, u := su.state, c.unit
	shop, j := s.problem.Shop, &s.jobs[u.job]
	family := s.ops[j.op].Family()
	u.setup = 0
	if family == models.NoFamily {
		return
	}
	u.setup, u.family = shop.Setups.Time(int(u.machine), u.family, family), family
	c.actual = s.tables[c.number].Seconds.Add(u.setup, c.actual)
	c.machine.setUp += float64(u.setup)
	if j.measured {
		s.totals.AddSetup(u.setup, shop.Seconds)
	}
}

// SetupTime returns how long a unit would take to set up for a waiting operation.
func (s *State) SetupTime(unit int, w *Waiting) models.Time {
	u := &s.units[unit]
	return s.problem.Shop.Setups.Time(int(u.machine), u.family, s.ops[w.op].Family())
}

// SetupsBegun returns the planned time, in all, of the setups that a machine has begun.
func (s *State) SetupsBegun(machine int) (ticks float64) { return s.machines[machine].setUp }
