package runner

import (
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/scenarios/results"
)

// example is the start of a cell's first replication, for the report's Gantt chart.
type example struct {
	Run     recording
	Partial bool
}

// An example costs a replication, so there are only so many, and none of a larger static shop.
const mostExamples, largestExampleShop, exampleOperations, exampleArrivals = 40, 20_000, 1000, 60

// exampleClosings bounds an example's closed stretches, of all its different hours together.
const exampleClosings = 1000

func (c *Cell) exampleKey() store.Key { return store.KeyOf(append(c.runs[:], "example"...)) }

// examples returns a trace of each policy that could be named the best, on the first instance at the focus.
func (r *Runner) examples(ctx context.Context) ([]*results.Trace, error) {
	ctx = r.spare.offer(ctx)
	r.spare.take()
	defer r.spare.give()
	m, traces := &r.study.Manifest, []*results.Trace{}
	focus := m.Focus()
	cells := r.cells[slices.IndexFunc(r.cells, func(c Cell) bool { return c.Point == &r.study.Points[focus] }):]
	for i, policy := range m.Points[focus].Policies {
		c := &cells[0]
		cells = cells[c.plans:]
		if len(traces) == mostExamples || c.Instance.Shop.Operations() > largestExampleShop {
			break
		}
		if m.Policies[policy].Clairvoyant && i > 0 {
			continue
		}
		r.session.Tell("recording a run of each policy", i, len(m.Points[focus].Policies))
		e, err := r.example(ctx, *c)
		if err != nil {
			return nil, err
		}
		trace := describe(m, focus, policy, c, 1, &e.Run)
		trace.Partial = e.Partial
		shorten(trace, c.Instance.Shop)
		traces = append(traces, trace)
	}
	return traces, nil
}

// shorten keeps the start of a trace, and adds its closed time.
func shorten(trace *results.Trace, shop *models.Shop) {
	start := func(o results.TraceOperation) models.Time { return o.Start }
	trace.Operations, trace.Waits = keepFirst(trace, trace.Operations, start), keepFirst(trace, trace.Waits, start)
	trace.Outages = keepFirst(trace, trace.Outages, func(o results.TraceOutage) models.Time { return o.Start })
	var last models.Time
	for _, o := range slices.Concat(trace.Operations, trace.Waits) {
		last = max(last, o.End)
	}
	addClosedTime(trace, shop, last, exampleClosings)
}

// keepFirst cuts one of a trace's lists short, and notes from when on the trace lacks something.
func keepFirst[T results.TraceOperation | results.TraceOutage](trace *results.Trace, list []T, start func(T) models.Time) []T {
	if len(list) <= exampleOperations {
		return list
	}
	trace.Partial = true
	limitTo(trace, start(list[exampleOperations]))
	return list[:exampleOperations]
}

// limitTo notes that a trace is not complete after some time.
func limitTo(trace *results.Trace, until models.Time) {
	if until > 0 && (trace.Until == 0 || until < trace.Until) {
		trace.Until = until
	}
}

func (r *Runner) example(ctx context.Context, c Cell) (*example, error) {
	e := &example{}
	if found, err := load(r.store, c.exampleKey(), e); found || err != nil {
		return e, err
	}
	plan, err := r.planner.final(ctx, &c)
	if err != nil {
		return nil, err
	}
	if stream := c.Instance.Shop.Arrivals; stream != nil {
		// The first arrivals are the same however many follow.
		instance, shop, arrivals := *c.Instance, *c.Instance.Shop, *stream
		arrivals.Warmup, arrivals.Measured, e.Partial = 0, min(exampleArrivals, stream.Warmup+stream.Measured), true
		c.Instance, instance.Shop, shop.Arrivals = &instance, &shop, &arrivals
	}
	run, err := record(ctx, &c, &plan.Plan, 1)
	if err != nil {
		return nil, err
	}
	if e.Run = *run; e.Partial {
		e.Run.Cost = math.NaN()
	}
	return e, save(r.store, c.exampleKey(), e)
}
