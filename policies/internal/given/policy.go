// Package given runs a schedule that was made elsewhere. [Compile] checks it and makes a plan of it, and
// [Follow] returns the controller for that plan.
package given

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/sim"
)

// Policy follows the schedule in a file.
type Policy struct {
	File string
	Mode Mode

	source func(*models.Shop) ([]models.Booking, error)
}

// FileFor returns the path of a shop's schedule, or "".
func (p *Policy) FileFor(shop *models.Shop) string {
	return strings.ReplaceAll(p.File, "{instance}", shop.Name)
}

// TakeFrom has the policy ask for each shop's schedule, in place of reading the file itself.
func (p *Policy) TakeFrom(source func(*models.Shop) ([]models.Booking, error)) { p.source = source }

func (p *Policy) bookings(shop *models.Shop) ([]models.Booking, error) {
	if p.source != nil {
		return p.source(shop)
	} else if p.File == "" {
		return nil, errors.New(`schedule needs its table, such as file = "schedule.csv"`)
	}
	path := p.FileFor(shop)
	data, err := shopfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	table, err := shopfile.ReadSchedule(shopfile.File{Path: path, Data: data}, shop, shopfile.ScheduleOptions{})
	if err != nil {
		return nil, err
	}
	return table.Bookings, errors.Join(table.Unmatched...)
}

func (p *Policy) compile(problem *sim.Problem) (*sim.Plan, error) {
	bookings, err := p.bookings(problem.Shop)
	if err != nil {
		return nil, err
	}
	return Compile(problem, bookings, p.Mode, p.FileFor(problem.Shop))
}

// Check implements [sim.Checker].
func (p *Policy) Check(problem *sim.Problem) error {
	_, err := p.compile(problem)
	return err
}

// Plan implements [sim.Planner].
func (p *Policy) Plan(ctx context.Context, problem *sim.Problem, _ sim.Seed) (*sim.Plan, error) {
	plan, err := p.compile(problem)
	if err != nil {
		return nil, err
	}
	return plan, Price(ctx, problem, plan, p.Mode)
}

// Price gives a plan the cost that it has if all goes as planned.
func Price(ctx context.Context, problem *sim.Problem, plan *sim.Plan, mode Mode) error {
	floor := sim.NewFloor(problem, sim.Options{})
	if err := floor.Run(context.WithoutCancel(ctx), Follow(problem, plan, mode), sim.Future{}); err != nil {
		return err
	}
	if cost := floor.Value(problem.Objective); !math.IsNaN(cost) {
		plan.Cost, plan.Costed = cost, true
	}
	return nil
}

// Controller implements [sim.Policy].
func (p *Policy) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return Follow(problem, plan, p.Mode)
}
