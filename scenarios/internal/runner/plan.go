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
	// around, if set, is handed each stage to carry out.
	around func(stage func() (*prepared, error)) (*prepared, error)
}

// plan returns the cell's plan as a [sim.Planner], or an empty one.
func (p planner) plan(ctx context.Context, c *Cell) (*prepared, error) {
	policy, plans := c.Policy.Policy.(sim.Planner)
	if !plans {
		return &prepared{}, nil
	}
	return p.stage(ctx, c, c.plan, 0, func(ctx context.Context, problem *sim.Problem) (*sim.Plan, error) {
		return policy.Plan(ctx, problem.Undisturbed(), c.planSeed("plan"))
	})
}

// hedge returns the plan that the cell's replications follow.
func (p planner) hedge(ctx context.Context, c *Cell, base *prepared) (*prepared, error) {
	policy, hedges := c.Policy.Policy.(sim.Hedger)
	if !hedges {
		return base, nil
	}
	return p.stage(ctx, c, c.hedge, base.Seconds, func(ctx context.Context, problem *sim.Problem) (*sim.Plan, error) {
		return policy.Hedge(ctx, problem, &base.Plan, c.planSeed("hedge"))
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
	if around := p.around; around != nil {
		p.around = nil
		return around(func() (*prepared, error) { return p.stage(ctx, c, key, spent, work) })
	}
	result := &prepared{}
	if found, err := load(p.store, key, result); found || err != nil {
		return result, err
	}
	limited, began := ctx, time.Now()
	if c.Policy.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, c.Policy.TimeLimit-time.Duration(spent*float64(time.Second)))
		defer cancel()
	}
	problem := c.part
	if problem == nil {
		problem, _ = c.Point.Problem(c.Instance)
	}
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
	return result, save(p.store, key, result)
}

// load reads what save stored under a key, if it is there. A nil store holds nothing.
func load[T prepared | example](s *store.Store, key store.Key, into *T) (found bool, err error) {
	if s == nil {
		return false, nil
	}
	pieces := s.Pieces(key)
	if len(pieces) == 0 {
		return false, nil
	}
	content, err := s.Read(pieces[0], nil)
	return true, errors.Join(err, gob.NewDecoder(bytes.NewReader(content)).Decode(into))
}

func save[T prepared | example](s *store.Store, key store.Key, value *T) error {
	if s == nil {
		return nil
	}
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(value); err != nil {
		return err
	}
	return s.Put(key, 0, 1, content.Bytes())
}
