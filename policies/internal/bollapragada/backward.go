package bollapragada

import (
	"cmp"
	"slices"
	"sort"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/graph"
)

type reservation struct{ start, end models.Time }

// book holds each unit's reservations, in order.
type book struct {
	*graph.Graph
	units [][]reservation
}

// backward is the backward scheduling of section 3. Jobs book the machines just in time, those
// that the current schedule makes dearest first. It returns their release dates.
func backward(g *graph.Graph, current *graph.Schedule) []models.Time {
	b, order := book{g, make([][]reservation, len(g.Free))}, make([]int, len(g.Jobs))
	for j := range order {
		order[j] = j
	}
	cost := func(j int) float64 { return g.JobCost(j, current.End[g.Jobs[j].End-1]) }
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(cost(j), cost(i)), cmp.Compare(g.Jobs[j].Weight, g.Jobs[i].Weight))
	})
	releases, earliest := make([]models.Time, len(g.Jobs)), g.Fit(&graph.Schedule{})
	for _, j := range order {
		job := g.Jobs[j]
		limit, holds := job.Ready, false
		for op := job.First; op < job.End; op++ {
			earliest.Start[op], limit = b.earliest(op, limit)
			holds = holds || g.Ops[op].Holding > 0
		}
		limit = max(limit, job.Target)
		for op := job.End - 1; op >= job.First; op-- {
			limit = b.reserveLatest(op, earliest.Start[op], limit)
		}
		// A job that holds no inventory gains nothing by staying out.
		if releases[j] = job.Ready; holds {
			releases[j] = limit
		}
	}
	return releases
}

// earliest returns the first gap, on any unit, in which an operation can run from a time on.
func (b *book) earliest(op int, ready models.Time) (start, end models.Time) {
	machine := b.Machines[b.Ops[op].Machine]
	start, end = models.Never, models.Never
	for unit := machine.First; unit < machine.End; unit++ {
		booked := b.units[unit]
		from, to := b.Run(op, unit, ready)
		for _, r := range booked[sort.Search(len(booked), func(i int) bool { return booked[i].end > ready }):] {
			if to <= r.start {
				break
			}
			from, to = b.Run(op, unit, r.end)
		}
		if to < end {
			start, end = from, to
		}
	}
	return start, end
}

// reserveLatest books the last gap in which an operation starts from a time on and ends by a
// limit, and returns its start.
func (b *book) reserveLatest(op int, from, limit models.Time) models.Time {
	machine := b.Machines[b.Ops[op].Machine]
	best, bestUnit, bestAt := reservation{start: from}, graph.None, 0
	for unit := machine.First; unit < machine.End; unit++ {
		booked := b.units[unit]
		at, by := sort.Search(len(booked), func(i int) bool { return booked[i].start >= limit }), limit
		for ; by >= best.start; at, by = at-1, booked[at-1].start {
			opens := from
			if at > 0 {
				opens = max(from, booked[at-1].end)
			}
			start, end := b.Run(op, unit, b.Latest(op, unit, opens, by))
			if end <= by && (bestUnit == graph.None || start > best.start) {
				best, bestUnit, bestAt = reservation{start, end}, unit, at
			}
			if end <= by || at == 0 {
				break
			}
		}
	}
	if bestUnit != graph.None {
		b.units[bestUnit] = slices.Insert(b.units[bestUnit], bestAt, best)
	}
	return best.start
}
