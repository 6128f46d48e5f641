package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/optimize"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/sweep"
	"github.com/shopsim/shopsim/sim"
)

// anneal returns the earliest schedule of the best solution that annealing finds, and how many moves it made.
func anneal(ctx context.Context, g *schedule.Graph, start *schedule.Schedule, moves int, enough float64, random *rand.Rand) (found *schedule.Schedule, made int) {
	var method population.Method = annealing{g, moves}
	if sweep.Applies(g) {
		method = sweep.Method{Graph: g, Moves: moves}
	}
	fittest, made := population.Evolve(ctx, g, method, optimize.SolutionOf(g, start), moves, enough, sim.Seed(random.Uint64()))
	if len(g.Ops) <= mostTradedOff && latenessIsCheap(g) {
		// The quick timing makes no job late to save inventory, so it may have ranked orders wrongly.
		a := optimize.NewAnnealer(g, optimize.WithIdleTime(ctx, g), random)
		a.Begin(fittest.Solution)
		hot, cold := optimize.Temperatures(g)
		made += a.Cool(ctx, moves/idleTimeWork, hot, cold, enough)
		fittest.Solution = a.Best
	}
	return fittest.Time(g, &schedule.Schedule{}), made
}

// latenessIsCheap reports whether some job costs more to hold than to deliver late.
func latenessIsCheap(g *schedule.Graph) bool {
	return slices.ContainsFunc(g.Jobs, func(job schedule.Job) bool {
		holding := 0.0
		for _, op := range g.Ops[job.First:job.End] {
			holding += op.Holding
		}
		return holding > job.Weight
	})
}

// annealing is the method for any graph.
type annealing struct {
	*schedule.Graph
	moves int // of all runs together
}

// RunLength implements [population.Method].
func (m annealing) RunLength() int {
	operations, length := len(m.Ops), max(shortestCooling, optimize.CoolingLength(m.moves, len(m.Ops)))
	if m.Flexible() {
		operations, length = operations+flexiblePadding, length*flexibleLength
	}
	return int(length * float64(operations*operations))
}

// Improve implements [population.Method].
func (m annealing) Improve(ctx context.Context, run population.Run) (best population.Member, made int) {
	g, start := m.Fork(), run.Start
	hot, cold := optimize.Temperatures(g)
	if run.Origin == population.BetweenParents {
		start, hot = optimize.Crossover(g, run.Start, run.Mate, run.Random), hot*optimize.ChildHeat
	}
	a, damping := optimize.NewAnnealer(g, optimize.TimerOf(g, nil), run.Random), optimize.Damping(run.Moves, len(g.Ops))
	a.Begin(start)
	made = a.Cool(ctx, run.Moves, hot*damping, cold*damping, run.Enough)
	return population.Member{Solution: a.Best, Cost: a.Least}, made
}
