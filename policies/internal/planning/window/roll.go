package window

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// Roll improves a whole schedule. It anneals a window, fixes the first part of it, and moves on.
// Each future keeps the delays that it has built up, since the fixed sequences will not be revised.
type Roll struct {
	// Problem and Blocks are as for [New].
	Problem *sim.Problem
	Blocks  int
	// Work is shared among the operations.
	Work float64
	// Each window is annealed in some rounds, from Hot to Cold in all. In a round some chains go
	// their own ways, on any cores that are spare, and the best is kept.
	Hot, Cold      float64
	Rounds, Chains int
	// FirstOnly leaves all but the first window as it is, and prices that as one that will be revised.
	FirstOnly bool
}

// Rolled is a schedule in the mean of some futures.
type Rolled struct {
	Bookings []Booking
	// NotBefore is by operation.
	NotBefore []models.Time
	// Work is what it took to find.
	Work float64
}

// Schedule returns the earliest schedule with the bookings' sequences.
func (s Rolled) Schedule(g *schedule.Graph) *schedule.Schedule {
	sequences, timed := make([][]int, len(g.Free)), &schedule.Schedule{}
	for _, b := range s.Bookings {
		sequences[b.Unit] = append(sequences[b.Unit], b.Op)
	}
	g.Arrange(timed, sequences)
	g.Time(timed)
	return timed
}

// Run rolls along the bookings of all of a graph's operations. It leaves the rest as they are once ctx
// has ended, or once loading the windows has taken it far over its work.
func (p Roll) Run(ctx context.Context, g *schedule.Graph, bookings []Booking, seed sim.Seed) Rolled {
	fixed := newFixed(g)
	if p.Problem != nil {
		releaseLeadingWaits(g, bookings, fixed.NotBefore)
	}
	chains := make([]*Window, p.Chains)
	for c := range chains {
		chains[c] = New(g, fixed, p.Problem, p.Blocks)
		chains[c].Uncertain = p.FirstOnly
	}
	w, backlog := chains[0], Backlog{Later: bookings}
	// Each window but the last fixes one part in partsOfWindow.
	work := p.Work / (1 + partsOfWindow*max(0, float64(len(bookings))/float64(w.Size)-1))
	if p.FirstOnly {
		work = p.Work
	}
	spent := func() (work float64) {
		for _, chain := range chains {
			work += chain.Work
		}
		return work
	}
	for n := 0; len(fixed.Bookings) < len(bookings); n++ {
		w.Fill(backlog.Next(w))
		if ctx.Err() != nil || n > 0 && (p.FirstOnly || spent() > mostOverrun*p.Work) {
			fixed.keep(slices.Concat(backlog.ahead, backlog.Later), w.Tasks)
			break
		}
		p.anneal(ctx, chains, work, seed.At(n))
		count := len(w.Tasks)
		if w.HasRest() && !p.FirstOnly {
			count = 1 + count/partsOfWindow
		}
		w.fix(count, fixed)
	}
	fixed.Work = spent()
	return fixed.Rolled
}

// anneal leaves the first chain loaded with the best tasks.
func (p Roll) anneal(ctx context.Context, chains []*Window, work float64, seed sim.Seed) {
	w := chains[0]
	w.trim() // which the chains must not do in what they share
	// One load shows whether all rounds and chains can pay for theirs.
	before, tasks := w.Work, slices.Clone(w.Tasks)
	if w.Load(seed); (w.Work-before)*float64(p.Rounds*p.Chains) > work {
		w.Anneal(ctx, work, p.Hot, p.Cold)
		return
	}
	w.Tasks = tasks
	rounds := float64(p.Rounds)
	for round := range p.Rounds {
		for _, other := range chains[1:] {
			other.follow(w)
		}
		parallel.Do(ctx, len(chains), func(c int) {
			chains[c].Load(seed.At(round))
			chains[c].random = random(seed.At(round).At(c))
			chains[c].Anneal(ctx, work/rounds/float64(len(chains)), between(p.Hot, p.Cold, float64(round)/rounds), between(p.Hot, p.Cold, float64(round+1)/rounds))
		})
		best := slices.MinFunc(chains, func(a, b *Window) int { return cmp.Compare(a.cost, b.cost) })
		copy(w.steps, best.steps)
		w.settle()
	}
}

// follow gives a window the tasks of another, and what follows them.
func (w *Window) follow(other *Window) {
	w.Tasks, w.admitted, w.rest = append(w.Tasks[:0], other.Tasks...), other.admitted, other.rest
}
