package runner

import (
	"cmp"
	"context"
	"time"

	"github.com/shopsim/shopsim/sim"
)

// run simulates a replication, counted from 0, on the cell's floor.
func (c *Cell) run(ctx context.Context, problem *sim.Problem, floor *sim.Floor, plan *sim.Plan, replication int) error {
	err := guard(func() error {
		return floor.Run(ctx, c.Policy.Policy.Controller(problem, plan), c.future(replication))
	})
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return &Failure{c, replication + 1, err}
	}
	return nil
}

// simulateOnce reports whether nothing in a cell's runs is random, and then stores one for all.
// Whether the policy draws at random shows only when it runs.
func (r *Runner) simulateOnce(ctx context.Context, c *Cell, plan func() (*prepared, error)) (certain bool, err error) {
	if c.random {
		return false, nil
	}
	ready, err := plan()
	if err != nil {
		return false, err
	}
	problem, floor := c.floor(false)
	began := time.Now()
	if err := c.run(ctx, problem, floor, &ready.Plan, c.replication(0)); err != nil || floor.ControllerDrew() {
		return false, err
	}
	r.count(0, -1) // the blocks count this run among their copies
	return true, r.store.Put(c.onlyRunKey(), 0, 1, appendOutcome(nil, problem.Shop, floor, time.Since(began)))
}

func (r *Runner) simulate(ctx context.Context, b block, plan func() (*prepared, error), certain func() (bool, error)) error {
	c, shop := b.cell, b.cell.Instance.Shop
	ready, err := plan()
	if err != nil || r.hasFailed(c) {
		return err
	}
	if copied, err := certain(); err != nil {
		return err
	} else if copied {
		r.count(b.end-b.first, b.end-b.first)
		return nil
	}
	taken := r.floors.take(c)
	problem, floor := taken.problem, taken.floor
	outcomes := make([]byte, 0, (b.end-b.first)*outcomeSize(shop))
	first, handedIn := b.first, time.Now()
	handIn := func(end int) error {
		if end == first {
			return nil
		}
		r.count(end-first, 0)
		err := r.store.Put(c.runs, first, end, outcomes)
		first, outcomes = end, outcomes[:0]
		return err
	}
	for run, began := b.first, handedIn; run < b.end; run++ {
		if err := c.run(ctx, problem, floor, &ready.Plan, c.replication(run)); err != nil {
			return cmp.Or(handIn(run), err)
		}
		now := time.Now()
		outcomes, began = appendOutcome(outcomes, shop, floor, now.Sub(began)), now
		if now.Sub(handedIn) >= handInEvery {
			if err := handIn(run + 1); err != nil {
				return err
			}
			handedIn = now
		}
	}
	r.floors.give(taken)
	return handIn(b.end)
}
