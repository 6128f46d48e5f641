package wu

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/schedule"
)

// bounder computes the lower bounds of section 3.1.
type bounder struct {
	*schedule.Bounds
	ordered bool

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
	clear(b.free)
	clear(b.opens)
	schedule.ClearLoads(b.loads)
	for _, number := range subset {
		op := &b.Ops[number]
		machine, start := b.Machines[op.Machine], b.Ready[op.Job]
		opens := start
		if b.ordered {
			units := b.free[machine.First:machine.End]
			start = max(start, b.opens[op.Machine])
			units[slices.Index(units, slices.Min(units))] = start + op.Time
			opens = max(start, slices.Min(units))
		} else if machine.Units() == 1 {
			opens += op.Time
		}
		b.Next[op.Job], b.Ready[op.Job] = number+1, start+op.Time
		b.opens[op.Machine] = max(b.opens[op.Machine], opens)
		b.loads[op.Machine].Add(start, op.Time)
	}
	for m, l := range b.loads {
		// Equation 3.3. When a unit of a group comes free, the others may still be on the longest operations.
		units := models.Time(b.Machines[m].Units())
		if b.opensLoaded[m] = b.opens[m]; l.Longest > 0 && l.Work/l.Longest >= units-1 {
			b.opensLoaded[m] = max(b.opens[m], l.FirstStart+(l.Work-(units-1)*l.Longest)/units)
		}
	}
}

// lb1 is the longest-path bound (equation 3.2).
func (b *bounder) lb1() float64 { return b.ByJobs(b.opens) }

// lb2 adds the work that the first subset puts on each machine (equation 3.4).
func (b *bounder) lb2() float64 { return b.ByJobs(b.opensLoaded) }

// lb3 is the machine-completion bound (equation 3.5), and is never below the others. Equation 3.6
// as printed is not a bound: it takes a machine's last operation for the end of its job, and adds
// up machines on which one job may be last.
func (b *bounder) lb3() float64 { return b.ByMachines(b.opensLoaded) }
