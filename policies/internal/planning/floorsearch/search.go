package floorsearch

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/sim"
)

// Search improves lists for one problem. It serves one goroutine at a time.
type Search struct {
	// Futures are those in which a list is priced. With none it is priced as planned.
	Futures []sim.Future
	// Fixed keeps every operation awaited, so that a list is a sequence for each unit.
	Fixed bool
	// Cost, if set, replaces the objective as the cost of a floor's last run.
	Cost func(*sim.Floor) float64
	// Runs counts those of the floor.
	Runs int

	// Best is the best list since the search was started, and Least its mean cost. That is infinite while there is none.
	Best  List
	Least float64

	problem  *sim.Problem
	options  sim.Options
	floor    *sim.Floor
	from     *sim.State // or nil, for the start of a run
	err      error      // of the last run that failed
	follower Follower
	shape    shape
	random   *rand.Rand

	current, trial List
	// costs and guide are those of the current list. Costs are by future.
	costs, trialCosts []float64
	guide, offered    guide
	// heating scales the first temperature.
	heating float64
	// step is about the median of the costs that changes for the worse have added.
	step float64
}

// New returns a search from the start of a run, on a floor with some options.
func New(problem *sim.Problem, options sim.Options) *Search {
	options.Record = true
	s := &Search{problem: problem, options: options, floor: sim.NewFloor(problem, options), Least: math.Inf(1), heating: 1}
	s.shape.load(sim.InitialState(problem))
	return s
}

// StartFrom makes it a new search of what is left in a state, which must stay as it is meanwhile.
func (s *Search) StartFrom(state *sim.State) {
	s.from, s.Least = state, math.Inf(1)
	s.shape.load(state)
}

// Steps returns how many a list has.
func (s *Search) Steps() int { return len(s.shape.left) }

// run returns the cost of a controller in a future. That is infinite if the run does not come to its end.
func (s *Search) run(ctx context.Context, controller sim.Controller, future sim.Future) float64 {
	var err error
	if s.from == nil {
		err = s.floor.Run(ctx, controller, future)
	} else {
		err = s.floor.Resume(ctx, s.from, controller, future)
	}
	s.Runs++
	switch _, isBug := errors.AsType[runtime.Error](err); {
	case isBug:
		panic(err)
	case err != nil:
		s.err = err
		return math.Inf(1)
	case s.Cost != nil:
		return s.Cost(s.floor)
	}
	return trial.CostOf(s.floor)
}

// basis returns the future in which lists and plans are made: the only one, or else that in which all goes as planned.
func (s *Search) basis() sim.Future {
	if len(s.Futures) == 1 {
		return s.Futures[0]
	}
	return sim.Future{}
}

// price returns the mean cost of the trial list. It gives up, with an infinite cost, once that list clearly adds
// more than a limit to the costs of the current one.
func (s *Search) price(ctx context.Context, limit float64) float64 {
	s.trialCosts = s.trialCosts[:0]
	if len(s.Futures) <= 1 {
		return s.run(ctx, s.follower.Follow(s.trial), s.basis())
	}
	var total, added, squares float64
	for n, future := range s.Futures {
		cost := s.run(ctx, s.follower.Follow(s.trial), future)
		total, s.trialCosts = total+cost, append(s.trialCosts, cost)
		if math.IsInf(cost, 1) {
			break
		}
		if math.IsInf(limit, 1) {
			continue
		}
		more := cost - s.costs[n] - limit
		added, squares = added+more, squares+more*more
		// The mean is then above zero by about its standard error.
		if n+1 >= leastFutures && added > 0 && added*added > squares-added*added/float64(n+1) {
			return math.Inf(1)
		}
	}
	return total / float64(len(s.Futures))
}

// accept makes the trial list, which was priced last, the current one.
func (s *Search) accept(cost float64) {
	s.guide.read(s.floor, &s.shape)
	s.current, s.costs = append(s.current[:0], s.trial...), append(s.costs[:0], s.trialCosts...)
	if cost < s.Least {
		s.Best, s.Least = append(s.Best[:0], s.trial...), cost
	}
}

// Offer makes lists of a controller's run, and goes on from one if it is the best so far. It prefers the loosest that
// costs no more than the controller.
func (s *Search) Offer(ctx context.Context, controller sim.Controller) {
	own, sampled := s.run(ctx, controller, s.basis()), len(s.Futures) > 1
	if math.IsInf(own, 1) || !sampled && own >= s.Least {
		return
	}
	s.offered.read(s.floor, &s.shape)
	for binding := s.loosest(); binding <= toUnit && (sampled || s.Least > own); binding++ {
		s.listOffered(binding)
		cost := s.price(ctx, math.Inf(1))
		if cost < s.Least {
			s.accept(cost)
		}
	}
}

// listOffered makes the trial list that of the offered run. Its priorities are the starts, so that they can be shifted by times.
func (s *Search) listOffered(b binding) {
	s.trial = buffer.Resized(s.trial, len(s.shape.steps))
	clear(s.trial)
	last := models.Time(-1)
	for _, e := range s.offered.steps {
		entry := &s.trial[e.Operation]
		if s.holds(e.Operation) {
			entry.NotBefore = e.Start
		}
		if e.Unit < 0 {
			continue
		}
		last = max(last+1, e.Start)
		entry.Priority = last
		s.bind(&e, b)
	}
}

// binding is how closely a list keeps an operation to where it ran.
type binding uint8

const (
	toNothing binding = iota
	toMachine
	toUnit // which awaits it
)

func (s *Search) loosest() binding {
	switch {
	case s.Fixed:
		return toUnit
	case s.shape.hasAlternatives:
		return toNothing
	}
	return toMachine
}

func (s *Search) bind(e *guideStep, b binding) {
	entry := &s.trial[e.Operation]
	entry.Units = [...]Units{toNothing: {0, s.shape.units}, toMachine: s.shape.machines[e.Machine], toUnit: {e.Unit, e.Unit + 1}}[b]
	entry.Awaited = b == toUnit
}

// holds reports whether starting a step later may lower the objective.
func (s *Search) holds(op int) bool {
	objective := s.problem.Objective
	return (objective == models.TotalCost || objective == models.InventoryCost) && s.shape.steps[op].Holding() > 0
}

// Anneal improves the best of the offers for some moves, or until it costs nothing. It returns how many moves it made.
func (s *Search) Anneal(ctx context.Context, moves int, random *rand.Rand) (made int) {
	if math.IsInf(s.Least, 1) || s.Steps() == 0 {
		return 0
	}
	size := float64(s.Steps())
	// Heat must not undo more than there are moves to mend.
	cost, first, damping := s.Least, hot*s.heating, math.Sqrt(min(1, float64(moves)/(mendingLength*size*size)))
	for s.random = random; made < moves && s.Least > 0 && ctx.Err() == nil; made++ {
		s.trial = append(s.trial[:0], s.current...)
		s.change()
		if slices.Equal(s.trial, s.current) {
			continue
		}
		limit := s.step * damping * first * math.Pow(cold/first, float64(made)/float64(moves)) * random.ExpFloat64()
		trialCost := s.price(ctx, limit)
		s.noteStep(trialCost - cost)
		if trialCost <= cost+limit {
			cost = trialCost
			s.accept(cost)
		}
	}
	return made
}

func (s *Search) noteStep(added float64) {
	switch {
	case added <= 0 || math.IsInf(added, 1):
	case s.step == 0:
		s.step = added
	case added > s.step:
		s.step *= stepGain
	default:
		s.step /= stepGain
	}
}
