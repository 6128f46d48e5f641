package floorsearch

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// List says how each operation is run, by the floor's numbers.
type List []Entry

// Entry is what a list says of one step. The zero value leaves it to a rule.
type Entry struct {
	// A free unit takes the waiting operation with the least Priority. That rises along each route.
	Priority  models.Time
	NotBefore models.Time
	Units     Units
	// Awaited keeps its one unit from starting anything of a later priority.
	Awaited bool
}

// Units are those from First up to End: one, all of a machine, or all of the shop.
type Units struct{ First, End int }

func (u Units) has(unit int) bool { return unit >= u.First && unit < u.End }

// Of returns an operation's entry.
func (l List) Of(op int) Entry {
	if op < len(l) {
		return l[op]
	}
	return Entry{}
}

func (l List) compare(a, b int) int { return cmp.Or(cmp.Compare(l[a].Priority, l[b].Priority), a-b) }

// Follower is a controller that runs a list.
type Follower struct {
	// Rule chooses among the operations that are not listed and the first that is. It may be nil if all are listed.
	*dispatch.Rule
	list List
	// awaited has, by unit, the operations that it has yet to start, the last first.
	awaited  [][]int
	unlisted []sim.Waiting
}

// Follow begins a run of a list, which the follower does not change. Operations that have started must not be awaited.
func (f *Follower) Follow(list List) *Follower {
	f.list = list
	for unit := range f.awaited {
		f.awaited[unit] = f.awaited[unit][:0]
	}
	for op := range list {
		if unit := list[op].Units.First; list[op].Awaited {
			for len(f.awaited) <= unit {
				f.awaited = append(f.awaited, nil)
			}
			f.awaited[unit] = append(f.awaited[unit], op)
		}
	}
	for _, ops := range f.awaited {
		slices.SortFunc(ops, func(a, b int) int { return list.compare(b, a) })
	}
	return f
}

// Key implements [sim.Keyer].
func (f *Follower) Key(s *sim.State, w *sim.Waiting) float64 {
	if f.Rule == nil {
		return 0
	}
	return f.Rule.Key(s, w)
}

// Routing implements [sim.Routed]. An operation waits at all its machines, for one of its units.
func (*Follower) Routing() sim.Routing { return sim.FirstFree }

// Release implements [sim.Releaser]. Only a late release can hold back a wait with which a job begins.
func (f *Follower) Release(s *sim.State, index int) models.Time {
	if job := s.Job(index); len(job.Operations) > 0 && job.Operations[0].IsWait() {
		return f.list.Of(job.First).NotBefore
	}
	return 0
}

// Choose implements [sim.Controller].
func (f *Follower) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	return dispatch.StartOrWait(f.Take(s, unit, queue))
}

// Take returns the position of the operation that a unit must start, or -1 and how long it waits at most.
func (f *Follower) Take(s *sim.State, unit int, queue []sim.Waiting) (position int, until models.Time) {
	position, until = -1, models.Never
	first := -1
	f.unlisted = f.unlisted[:0]
	for i := range queue {
		op := queue[i].Operation()
		switch entry := f.list.Of(op); {
		case entry.Units == Units{}:
			f.unlisted = append(f.unlisted, queue[i])
		case !entry.Units.has(unit):
		case entry.NotBefore > s.Now():
			until = min(until, entry.NotBefore)
		case first < 0 || f.list.compare(op, first) < 0:
			position, first = i, op
		}
	}
	if len(f.unlisted) > 0 {
		if first >= 0 {
			f.unlisted = append(f.unlisted, queue[position])
		}
		picked := f.unlisted[f.Pick(dispatch.ChoiceOf(s, unit), f.unlisted)].Operation()
		if picked != first {
			return dispatch.Position(queue, picked), until
		}
	}
	if first < 0 || unit >= len(f.awaited) || len(f.awaited[unit]) == 0 {
		return position, until
	}
	awaited := f.awaited[unit]
	switch order := f.list.compare(awaited[len(awaited)-1], first); {
	case order < 0:
		return -1, until
	case order == 0:
		f.awaited[unit] = awaited[:len(awaited)-1]
	}
	return position, until
}
