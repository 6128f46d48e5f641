package chains

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// annealer is one cooling.
type annealer struct {
	pricer
	random *rand.Rand

	best  []step
	least float64

	taken []step
	// urgent is the order by urgency, for moves of jobs. It is empty if the order has changed since.
	urgent, own []keyed
}

func newAnnealer(t timer, order []step, random *rand.Rand) *annealer {
	a := &annealer{pricer: newPricer(t, order), random: random, least: math.Inf(1)}
	a.rewind()
	a.keepIfBest()
	return a
}

func (a *annealer) keepIfBest() {
	if a.cost < a.least {
		a.least, a.best = a.cost, append(a.best[:0], a.order...)
	}
}

// limit draws the highest cost that the Metropolis rule accepts.
func (a *annealer) limit(temperature float64) float64 {
	return a.cost + temperature*a.random.ExpFloat64()
}

// cool makes some moves while the temperature falls from hot to cold, or until the best costs no more than
// enough. It returns how many it made. Other work counts as the moves that take as long.
func (a *annealer) cool(ctx context.Context, moves int, hot, cold, enough float64) (made int) {
	n := len(a.order)
	checkEvery, nextCheck := 1+schedule.WorkPerCheck/(1+n), 0
	goesOn := func() bool {
		if made >= nextCheck {
			if ctx.Err() != nil {
				return false
			}
			nextCheck = made + checkEvery
		}
		return made < moves && schedule.Below(enough, a.least)
	}
	for passes := 1; goesOn(); passes++ {
		temperature := hot * math.Pow(cold/hot, float64(made)/float64(moves))
		for ; a.at < n; a.advance() {
			if !a.propose() {
				continue
			}
			if !goesOn() {
				return made
			}
			made++
			limit := a.limit(temperature)
			if cost := a.price(limit); cost <= limit {
				a.accept(cost)
				a.keepIfBest()
			}
		}
		a.settle()
		for k := 0; passes%passesPerJobMoves == 0 && k < jobMoves && n <= jobMovesUpTo && goesOn(); k++ {
			a.moveJob(jobHeat * temperature)
			made += jobMoveWork
		}
		made, a.extraWork = made+1+a.extraWork/(extraWorkPerMove*n), 0
	}
	return min(made, moves)
}

// settle sorts the order by its ends, so that moves stay short, and times it anew.
func (a *annealer) settle() {
	a.sortByTime(a.order, a.ends)
	a.rewind()
	a.keepIfBest()
	a.urgent = a.urgent[:0]
}
