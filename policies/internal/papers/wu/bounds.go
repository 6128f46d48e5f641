package wu

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// bounder computes the lower bounds of section 3.1.
type bounder struct {
	*schedule.Bounds
	ordered  bool
	machines fixedMachines

	free []models.Time // by unit
	// By machine: when the second subset can begin there, as LB1 and as LB2 see it.
	opens, opensLoaded []models.Time
	loads              []schedule.Load // of the first subset
}

func newBounder(g *schedule.Graph, ordered bool) *bounder {
	machines := len(g.Machines)
	return &bounder{
		Bounds: schedule.NewBounds(g), ordered: ordered, free: make([]models.Time, len(g.Free)),
		opens: make([]models.Time, machines), opensLoaded: make([]models.Time, machines), loads: make([]schedule.Load, machines),
	}
}

// place works out the earliest times of a first subset, which the bounds then start from.
func (b *bounder) place(subset []int) {
	b.Reset()
	copy(b.free, b.Free)
	for m, machine := range b.Machines {
		b.opens[m] = slices.Min(b.free[machine.First:machine.End])
	}
	schedule.ClearLoads(b.loads)
	for _, op := range subset {
		b.add(op)
	}
	for m, l := range b.loads {
		// Equation 3.3. When a unit of a group comes free, the others may still be on the longest operations.
		units := models.Time(b.Machines[m].Units())
		if b.opensLoaded[m] = b.opens[m]; l.Longest > 0 && l.Work/l.Longest >= units-1 {
			b.opensLoaded[m] = max(b.opens[m], l.FirstStart+(l.Work-(units-1)*l.Longest)/units)
		}
	}
}

// add places the next operation of a job.
func (b *bounder) add(op int) {
	job, option := b.Ops[op].Job, b.machines.optionOf(b.Graph, op)
	start, m := b.Ready[job], option.Machine
	for before := range b.Predecessors(op) {
		start = max(start, b.Ready[b.Ops[before].Job])
	}
	if b.ordered && m != schedule.None {
		start = max(start, b.opens[m])
	}
	end := adapt.EarliestEndOn(b.Graph, op, option, start)
	b.Next[job], b.Ready[job] = op+1, end
	if m == schedule.None {
		return
	}
	machine, opens := b.Machines[m], start
	if b.ordered {
		units := b.free[machine.First:machine.End]
		units[slices.Index(units, slices.Min(units))] = end
		opens = max(start, slices.Min(units))
	} else if machine.Units() == 1 {
		opens = end
	}
	b.opens[m] = max(b.opens[m], opens)
	b.loads[m].Add(start, option.Time)
}

// candidates returns the operations that can join the subset last placed: all before them are in it.
func (b *bounder) candidates() (ops []int) {
	for j, op := range b.Next {
		if op < b.Jobs[j].End && !b.IsBlocked(op) {
			ops = append(ops, op)
		}
	}
	return ops
}

// lb3 is the machine-completion bound (equation 3.5), and is never below those of equations 3.2 and 3.4. Equation 3.6
// as printed is not a bound: it takes a machine's last operation for the end of its job, and adds
// up machines on which one job may be last.
func (b *bounder) lb3() float64 { return b.ByMachines(b.opensLoaded) }
