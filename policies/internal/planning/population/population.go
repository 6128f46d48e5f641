// Package population spends a budget of moves on many short runs of a local search.
//
//  1. The first generation is independent runs.
//  2. Each run of a later one starts between two members, of which the first is the better of two drawn.
//  3. The best of members and children survive, but none that is too near a better one. That distance
//     shrinks to nothing as the budget runs out, so the search is wide at first and narrow at last.
//
// The runs of a generation share the cores, and the result is the same on any number.
package population

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// Solution is an order of a graph's operations, in which each comes after those that it waits for, and where they run.
type Solution struct {
	Order []int
	// Units is by operation. It is nil if none has a choice.
	Units []int
}

// Clone returns a copy.
func (s Solution) Clone() Solution { return Solution{slices.Clone(s.Order), slices.Clone(s.Units)} }

// Member is the best solution of one run.
type Member struct {
	Solution
	Cost float64
}

// Origin says where a run begins.
type Origin uint8

const (
	// AtStart is the first run.
	AtStart Origin = iota
	// Anywhere is each other run of the first generation. It may leave the start for a random solution.
	Anywhere
	// BetweenParents begins at a mix of the start and its mate.
	BetweenParents
)

// Run is one run of a local search. Its solutions must not be changed.
type Run struct {
	Origin      Origin
	Start, Mate Solution
	Moves       int
	// Enough is a cost at which the run may stop.
	Enough float64
	Random *rand.Rand
}

// Method is a local search. It is called from several goroutines at once.
type Method interface {
	// RunLength returns how many moves one run should have.
	RunLength() int
	// Improve carries out a run, and returns how many moves it made.
	Improve(ctx context.Context, run Run) (best Member, made int)
}

// Evolve returns the best solution that it finds from a start, and how many moves it made. It stops
// early at a cost that is low enough.
func Evolve(ctx context.Context, g *schedule.Graph, method Method, start Solution, moves int, enough float64, seed sim.Seed) (best Member, made int) {
	// A very large budget goes to one population after another, so that a time limit finds a settled one.
	length := max(1, method.RunLength())
	populations := 1 + moves/length/mostRuns
	size, generations := shape(moves / populations / length)
	for n := range populations {
		e := &evolution{graph: g, method: method, first: Run{Start: start, Moves: moves / populations / (size * generations), Enough: enough}}
		found := e.evolve(ctx, size, generations, seed.At(n))
		if n == 0 || found.Cost < best.Cost {
			best = found
		}
		made += e.made
		if e.endsWith(ctx, best) {
			break
		}
	}
	return best, made
}

// shape divides some runs into generations. Too few for that are independent.
func shape(runs int) (size, generations int) {
	size = int(math.Ceil(math.Sqrt(float64(runs) / generationsPerMember)))
	if size < 2 {
		return max(1, runs), 1
	}
	return size, runs / size
}

// evolution is the life of one population.
type evolution struct {
	graph   *schedule.Graph
	method  Method
	first   Run
	members []placed // the cheapest is first
	made    int
}

func (e *evolution) evolve(ctx context.Context, size, generations int, seed sim.Seed) Member {
	var spread float64
	for generation := range generations {
		children := placedAll(e.graph, e.breed(ctx, size, seed.At(generation)))
		if generation == 0 {
			spread = meanDistance(children)
		}
		left := float64(generations-1-generation) / float64(generations)
		e.members = survivors(append(children, e.members...), size, firstSeparation*spread*left)
		if e.endsWith(ctx, e.members[0].Member) {
			break
		}
	}
	return e.members[0].Member
}

func (e *evolution) endsWith(ctx context.Context, m Member) bool {
	return !schedule.Below(e.first.Enough, m.Cost) || ctx.Err() != nil
}

// breed carries out a generation's runs. It returns them up to the first that ends the search, since
// on one core no later one would have begun.
func (e *evolution) breed(ctx context.Context, size int, seed sim.Seed) []Member {
	children, made, isLast := make([]Member, size), make([]int, size), make([]atomic.Bool, size)
	parallel.Do(ctx, size, func(task int) {
		for earlier := range task {
			if isLast[earlier].Load() {
				return
			}
		}
		children[task], made[task] = e.method.Improve(ctx, e.runOf(task, seed.At(task).Rand()))
		isLast[task].Store(e.endsWith(ctx, children[task]))
	})
	for task := range size {
		e.made += made[task]
		if isLast[task].Load() {
			return children[:task+1]
		}
	}
	return children
}

func (e *evolution) runOf(task int, random *rand.Rand) Run {
	run, size := e.first, len(e.members)
	run.Random = random
	if size > 0 {
		parent := min(random.IntN(size), random.IntN(size))
		mate := (parent + 1 + random.IntN(size-1)) % size
		run.Origin, run.Start, run.Mate = BetweenParents, e.members[parent].Solution, e.members[mate].Solution
	} else if task > 0 {
		run.Origin = Anywhere
	}
	return run
}
