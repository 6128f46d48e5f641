package external

import (
	"context"
	"errors"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/given"
	"github.com/shopsim/shopsim/sim"
)

// Solver asks a program for a whole schedule in advance, and follows that without it. It is a
// [sim.Hedger], so that the program knows of noise and failures.
type Solver struct {
	Policy
	Follow given.Mode
}

// Check implements [sim.Checker].
func (s *Solver) Check(problem *sim.Problem) error {
	if problem.Shop.Arrivals != nil {
		return errors.New("a schedule is for all jobs in advance, so it cannot be asked for on random arrivals")
	}
	return s.Policy.Check(problem)
}

// Hedge implements [sim.Hedger]. It has no plan to return if ctx ends first.
func (s *Solver) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	conversation, giveBack, err := s.open(ctx, problem)
	if err != nil {
		return nil, err
	}
	plan, err := conversation.AskSchedule(problem, s.Options, seed, func(bookings []models.Booking) (*sim.Plan, error) {
		return given.Compile(problem, bookings, s.Follow, "schedule")
	})
	if err != nil {
		return nil, err
	}
	giveBack()
	return plan, given.Price(ctx, problem.Undisturbed(), plan, s.Follow)
}

// Controller implements [sim.Policy].
func (s *Solver) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return given.Follow(problem, plan, s.Follow)
}
