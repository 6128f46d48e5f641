package runner

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"time"

	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/sim"
)

// prepared is a plan with the time that it took, earlier stages included.
type prepared struct {
	Plan    sim.Plan
	Seconds float64
}

// planner makes one stage of a cell's plan, and keeps it in a store if there is one.
type planner struct {
	store *store.Store
}

// plan returns the cell's plan as a [sim.Planner], or an empty one.
func (p planner) plan(ctx context.Context, c *Cell) (*prepared, error) {
	policy, plans := c.Policy.Policy.(sim.Planner)
	if !plans {
		return &prepared{}, nil
	}
	return p.stage(ctx, c, c.plan, 0, func(ctx context.Context, problem *sim.Problem) (*sim.Plan, error) {
		return policy.Plan(ctx, problem.Undisturbed(), c.Instance.Seed.For("plan"))
	})
}

// hedge returns the plan that the cell's replications follow.
func (p planner) hedge(ctx context.Context, c *Cell, base *prepared) (*prepared, error) {
	policy, hedges := c.Policy.Policy.(sim.Hedger)
	if !hedges {
		return base, nil
	}
	return p.stage(ctx, c, c.hedge, base.Seconds, func(ctx context.Context, problem *sim.Problem) (*sim.Plan, error) {
		return policy.Hedge(ctx, problem, &base.Plan, c.Instance.Seed.For("hedge"))
	})
}

// final returns the plan that the cell's replications follow, making what is not stored.
func (p planner) final(ctx context.Context, c *Cell) (*prepared, error) {
	base, err := p.plan(ctx, c)
	if err != nil {
		return nil, err
	}
	return p.hedge(ctx, c, base)
}

func (p planner) stage(ctx context.Context, c *Cell, key store.Key, spent float64,
	work func(context.Context, *sim.Problem) (*sim.Plan, error),
) (*prepared, error) {
	if stored, err := p.load(key); stored != nil || err != nil {
		return stored, err
	}
	limited, began := ctx, time.Now()
	if c.Policy.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, c.Policy.TimeLimit-time.Duration(spent*float64(time.Second)))
		defer cancel()
	}
	problem, _ := c.Point.Problem(c.Instance)
	result := &prepared{}
	err := guard(func() error {
		plan, err := work(limited, problem)
		if plan != nil {
			result.Plan = *plan
		}
		return err
	})
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err() // a plan that was cut short must not be kept
	case err != nil:
		return nil, &Failure{Cell: c, Err: err}
	}
	result.Seconds = spent + time.Since(began).Seconds()
	return result, p.save(key, result)
}

func (p planner) load(key store.Key) (*prepared, error) {
	if p.store == nil {
		return nil, nil
	}
	pieces := p.store.Pieces(key)
	if len(pieces) == 0 {
		return nil, nil
	}
	content, err := p.store.Read(pieces[0], nil)
	stored := &prepared{}
	return stored, errors.Join(err, gob.NewDecoder(bytes.NewReader(content)).Decode(stored))
}

func (p planner) save(key store.Key, result *prepared) error {
	if p.store == nil {
		return nil
	}
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(result); err != nil {
		return err
	}
	return p.store.Put(key, 0, 1, content.Bytes())
}
