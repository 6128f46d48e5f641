package bollapragada

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sort"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// backward is the backward scheduling of section 3. Jobs book the machines just in time, those
// with the highest tardiness cost in the current schedule first. It returns their release dates.
//
// A job is released its allowance, in open time, before its first booking (reconstruction). The bookings
// are a feasible schedule, so without that slack forward scheduling would have nothing to choose.
func backward(ctx context.Context, g *schedule.Graph, current *schedule.Schedule, allowances []models.Time) []models.Time {
	releases, book := make([]models.Time, len(g.Jobs)), newBook(g)
	for _, j := range byTardinessCost(g, current) {
		job := g.Jobs[j]
		releases[j] = job.Ready
		if ctx.Err() != nil {
			continue
		}
		bookings := book.cheapest(j)
		book.reserve(bookings)
		// A job that holds no inventory gains nothing by staying out.
		if holdingOf(g, job) > 0 {
			releases[j] = max(job.Ready, book.release(bookings, allowances[j]))
		}
	}
	return releases
}

// byTardinessCost returns the jobs from the costliest down, and among equals the heaviest first.
func byTardinessCost(g *schedule.Graph, s *schedule.Schedule) []int {
	order := make([]int, len(g.Jobs))
	for j := range order {
		order[j] = j
	}
	cost := func(j int) float64 { return g.JobCost(j, s.End[g.Jobs[j].End-1]) }
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(cost(j), cost(i)), cmp.Compare(g.Jobs[j].Weight, g.Jobs[i].Weight))
	})
	return order
}

// holdingOf returns a job's inventory cost per tick once all its operations have started.
func holdingOf(g *schedule.Graph, job schedule.Job) float64 {
	holding := job.Held
	for _, op := range g.Ops[job.First:job.End] {
		holding += op.Holding
	}
	return holding
}

// booking is an operation's place on a unit. A wait's unit is None.
type booking struct {
	unit       int
	start, end models.Time
}

// book holds each unit's bookings, in order.
type book struct {
	*schedule.Graph
	units [][]booking
}

// newBook returns a book that holds only the work in progress.
func newBook(g *schedule.Graph) *book {
	b := &book{g, make([][]booking, len(g.Free))}
	for unit, free := range g.Free {
		if free > 0 {
			b.reserve([]booking{{unit, 0, free}})
		}
	}
	return b
}

// release returns when a job must start, to reach its first machine some open time before its booking there.
func (b *book) release(bookings []booking, allowance models.Time) models.Time {
	first := bookings[max(0, slices.IndexFunc(bookings, func(b booking) bool { return b.unit != schedule.None }))]
	return adapt.Earlier(b.Hours(first.unit), first.start, allowance) - (first.start - bookings[0].start)
}

// unitsFor yields the units that can run an operation.
func (b *book) unitsFor(op int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, option := range b.Options(op) {
			for unit := b.Machines[option.Machine].First; unit < b.Machines[option.Machine].End; unit++ {
				if !yield(unit) {
					return
				}
			}
		}
	}
}

func (b *book) reserve(bookings []booking) {
	for _, next := range bookings {
		if next.unit == schedule.None {
			continue
		}
		booked := b.units[next.unit]
		at := sort.Search(len(booked), func(i int) bool { return booked[i].end > next.start })
		b.units[next.unit] = slices.Insert(booked, at, next)
	}
}

// cheapest returns bookings for a job's operations. Where earlier ones are in the way of a
// just-in-time run, section 3 lets it start sooner or end later. It takes the cheaper (reconstruction).
func (b *book) cheapest(j int) []booking {
	job := b.Jobs[j]
	sooner, later := b.fit(job, job.Ready), b.fit(job, max(job.Ready, adapt.JustInTime(b.Graph, job)))
	if schedule.Below(b.cost(j, later), b.cost(j, sooner)) {
		return later
	}
	return sooner
}

// fit returns the latest bookings that start from a time on, and end by the job's target or, failing
// that, as early as they can.
func (b *book) fit(job schedule.Job, from models.Time) []booking {
	bookings := make([]booking, job.End-job.First)
	for step := range bookings {
		bookings[step] = b.earliest(job.First+step, from)
		from = bookings[step].end
	}
	limit := max(from, job.Target)
	for step := len(bookings) - 1; step >= 0; step-- {
		bookings[step] = b.latest(job.First+step, bookings[step], limit)
		limit = bookings[step].start
	}
	return bookings
}

// cost is a job's tardiness and inventory cost.
func (b *book) cost(j int, bookings []booking) float64 {
	job, end := b.Jobs[j], bookings[len(bookings)-1].end
	cost := b.JobCost(j, end)
	for step, booked := range bookings {
		cost += b.Ops[job.First+step].Holding * float64(max(end, job.Due)-booked.start)
	}
	return cost
}

func (b *book) wait(op int, from models.Time) booking {
	start, end := b.Run(op, schedule.None, 0, from)
	return booking{schedule.None, start, end}
}

// earliest returns the first gap, on any unit, in which an operation can run from a time on.
func (b *book) earliest(op int, ready models.Time) booking {
	if b.Ops[op].IsWait() {
		return b.wait(op, ready)
	}
	best := booking{end: models.Never}
	for unit := range b.unitsFor(op) {
		booked := b.units[unit]
		start, end := b.Run(op, unit, 0, ready)
		for _, next := range booked[sort.Search(len(booked), func(i int) bool { return booked[i].end > ready }):] {
			if end <= next.start {
				break
			}
			start, end = b.Run(op, unit, 0, next.end)
		}
		if end < best.end {
			best = booking{unit, start, end}
		}
	}
	return best
}

// latest moves an operation's booking to the last gap, on any unit, in which it ends by a limit.
func (b *book) latest(op int, best booking, limit models.Time) booking {
	if b.Ops[op].IsWait() {
		return b.wait(op, b.Latest(op, schedule.None, 0, best.start, limit))
	}
	for unit := range b.unitsFor(op) {
		booked := b.units[unit]
		at := sort.Search(len(booked), func(i int) bool { return booked[i].start >= limit })
		// Each gap opens after booking at - 1. They are tried from the last one back.
		for closes := limit; closes > best.start; at, closes = at-1, booked[at-1].start {
			opens := best.start
			if at > 0 {
				opens = max(opens, booked[at-1].end)
			}
			start, end := b.Run(op, unit, 0, b.Latest(op, unit, 0, opens, closes))
			if end <= closes && start > best.start {
				best = booking{unit, start, end}
			}
			if at == 0 {
				break
			}
		}
	}
	return best
}
