package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

// orderChanges says what a what-if does to the orders. Counts are over all its instances, and
// orders are listed only if it has one.
type orderChanges struct {
	// kept counts the orders with due dates in both shops.
	kept                         int
	added, removed, hurt, helped orderList
}

// orderList has the first few of some orders.
type orderList struct {
	count int
	first []orderChange
}

// orderChange is an order's chance of being on time in both shops, and how much later it ends on average.
type orderChange struct {
	name                 string
	before, after, delay float64
	stats.Comparison
}

const mostOrdersListed = 50

func (l *orderList) add(order orderChange) {
	if l.count++; len(l.first) < mostOrdersListed {
		l.first = append(l.first, order)
	}
}

// readOrderChanges counts the orders of each what-if, and lists those of the ones that get sentences.
func (r *Run) readOrderChanges(ctx context.Context, dir string, byPoint map[int]*whatIf, described []*whatIf) error {
	var current *whatIf
	var changed []orderChange
	conclude := func() {
		if current != nil {
			current.judgeOrders(changed)
		}
		changed = changed[:0]
	}
	err := scan(ctx, r.Manifest, dir, results.WhatIfJobsFile, func(record *results.Record) {
		w := byPoint[record.Point]
		if w == nil || record.Policy != w.policy {
			return
		}
		if w != current {
			conclude()
			current = w
		}
		order := orderChange{name: record.Text("job"), delay: record.Number("delay")}
		order.before, order.after = record.Number("on_time_before"), record.Number("on_time")
		listed := w.design.instances == 1 && slices.Contains(described, w)
		list := map[string]*orderList{"added": &w.orders.added, "removed": &w.orders.removed}[record.Text("change")]
		switch {
		case list != nil && listed:
			list.add(order)
		case list != nil:
			list.count++
		case !math.IsNaN(order.before + order.after):
			w.orders.kept++
			n := w.design.replications
			runs := func(column string) int { return int(math.Round(float64(n) * record.Number(column))) }
			if order.Comparison = stats.OfSigns(n, runs("made_late"), runs("made_on_time")); listed && order.Mean != 0 {
				changed = append(changed, order)
			}
		}
	})
	conclude()
	return err
}

// judgeOrders keeps the orders whose chance really changes, the greatest change first. The correction
// for many tests counts all orders, so that a long order book shows no changes by chance.
func (w *whatIf) judgeOrders(changed []orderChange) {
	slices.SortStableFunc(changed, func(a, b orderChange) int { return cmp.Compare(math.Abs(b.Mean), math.Abs(a.Mean)) })
	p := slices.Repeat([]float64{1}, w.orders.kept)
	for i, order := range changed {
		// McNemar's exact test: without an effect, a run in which only one shop is late is as likely of either.
		order.Wins, order.Losses = max(order.Wins, order.Losses), min(order.Wins, order.Losses)
		p[i] = 2 * order.SignTest()
	}
	real := stats.Holm(p)
	for i, order := range changed {
		if w.exact {
			order.Estimate = order.Exact()
		}
		switch {
		case !real[i] && !w.exact:
		case order.Mean < 0:
			w.orders.hurt.add(order)
		default:
			w.orders.helped.add(order)
		}
	}
}
