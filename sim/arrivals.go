package sim

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
)

// arrivals make the jobs of a dynamic shop. Indexes of finished jobs are used again, so memory
// follows the jobs present and not the length of the run.
type arrivals struct {
	floor   *Floor
	model   *models.Arrivals // nil if no more jobs come
	nextAt  models.Time
	arrived int
	gaps    [16]models.Time
	source  rand.PCG
	deck    []int
	// options holds, by job index and step, the alternatives of the job that has the index.
	options [][][]models.Option
	// vacant indexes are free; vacated ones are not until the observer has heard of them.
	vacant, vacated []int32
	// Units are measured from the arrival of the first measured job.
	warmedUp models.Time
	warm     []UnitState
}

func (a *arrivals) begin(p *points) {
	a.model, a.nextAt, a.warmedUp = nil, models.Never, 0
	a.vacant, a.vacated, a.warm = a.vacant[:0], a.vacated[:0], a.warm[:0]
	if a.floor.state.problem.Shop.Arrivals != nil {
		p.timers.add(a)
		p.delivered.add(a)
	}
}

// open lets jobs come. None do in a run from a copied state.
func (a *arrivals) open() {
	f := a.floor
	a.model = f.state.problem.Shop.Arrivals
	if a.model == nil {
		return
	}
	a.arrived, a.nextAt, a.deck = 0, 0, a.deck[:0]
	for machine := range a.model.Routing.Machines {
		a.deck = append(a.deck, machine)
	}
	f.open = a.model.Measured
	f.state.totals.MarkEndless()
	a.planNext()
}

// planNext draws several gaps at a time, since the processor can then work on their logarithms together.
func (a *arrivals) planNext() {
	at := a.arrived % len(a.gaps)
	for i := 0; at == 0 && i < len(a.gaps); i++ {
		a.gaps[i] = a.model.MeanGap.Scale(-math.Log(a.floor.future.arrivals.At(a.arrived + i).Uniform()))
	}
	a.nextAt += a.gaps[at]
}

func (a *arrivals) next() models.Time { return a.nextAt }

func (a *arrivals) fire() {
	f := a.floor
	for a.nextAt == f.state.now && f.err == nil {
		a.arrive()
	}
	if f.err != nil {
		a.nextAt = models.Never
	}
}

func (a *arrivals) delivered(index int32) {
	if a.floor.events.observer != nil {
		a.vacated = append(a.vacated, index)
	} else {
		a.vacant = append(a.vacant, index)
	}
}

func (a *arrivals) reuseVacated() {
	a.vacant, a.vacated = append(a.vacant, a.vacated...), a.vacated[:0]
}

func (a *arrivals) atWarmup(unit int) UnitState {
	if len(a.warm) == 0 {
		return UnitState{}
	}
	return a.warm[unit]
}

func (a *arrivals) arrive() {
	f, s := a.floor, &a.floor.state
	if a.arrived == a.model.Warmup {
		a.warmedUp = s.now
		for number := range s.units {
			a.warm = append(a.warm, s.Unit(number))
		}
	}
	index := a.vacancy()
	a.drawJob(index)
	f.recorder.due(s.jobs[index].Due)
	if f.times.reveals() {
		f.times.reveal(index, 0)
	}
	if f.releases.releaser == nil {
		f.releases.enter(index)
	} else {
		f.releases.plan(index)
	}
	a.arrived++
	a.planNext()
}

func (a *arrivals) drawJob(index int32) {
	s, model, serial := &a.floor.state, a.model, a.arrived
	j, draws := &s.jobs[index], a.floor.future.arrivals.At(serial)
	draws.restart(&a.source)
	var second *rand.PCG
	var lists [][]models.Option
	if model.Routing.IsVaried() {
		if int(index) == len(a.options) {
			a.options = append(a.options, make([][]models.Option, model.Routing.Operations[1]))
		}
		second, lists = &a.source, a.options[index]
	}
	first := j.first
	last := first + int32(model.Routing.DrawVaried(&a.source, second, a.deck, s.ops[first:], lists))
	var work models.Time
	for _, op := range s.ops[first:last] {
		work += op.Time()
	}
	*j = job{}
	j.Release, j.entry, j.Due, j.Weight = s.now, s.now, models.NoDue, 1
	j.Work, j.work, j.left = work, work, work
	j.first, j.op, j.last, j.rank = first, first, last, int32(serial)
	j.status, j.measured = Unreleased, serial >= model.Warmup && serial < model.Warmup+model.Measured
	if model.Weights != (models.Weights{}) {
		j.Weight = model.Weights.Quantile(draws.At(2).Uniform())
	}
	if model.Due != nil {
		hours, _ := s.problem.Shop.Hours.Shop()
		j.Due = model.Due.DueWithin(hours, s.now, work)
	}
}

// mostJobsPresent is far beyond any stable shop. More mean that queues grow without bound.
const mostJobsPresent = 20_000

func (a *arrivals) vacancy() int32 {
	f, s := a.floor, &a.floor.state
	if last := len(a.vacant) - 1; last >= 0 {
		index := a.vacant[last]
		a.vacant = a.vacant[:last]
		return index
	}
	if limit := mostJobsPresent + 100*len(s.units); len(s.jobs) >= limit {
		f.err = fmt.Errorf("%w: %d jobs are in the shop at once, so work arrives faster than it is done",
			ErrCannotFinish, limit)
	}
	s.jobs = append(s.jobs, job{first: int32(len(s.ops))})
	for range a.model.Routing.Operations[1] {
		s.ops = append(s.ops, models.Operation{})
	}
	f.ownOps = s.ops
	return int32(len(s.jobs) - 1)
}
