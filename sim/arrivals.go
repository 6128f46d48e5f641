package sim

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
)

// stream makes the jobs of a dynamic shop. Indexes of finished jobs are used again, so memory
// follows the jobs present and not the length of the run.
type stream struct {
	arrivals *models.Arrivals // nil if no more jobs come
	next     models.Time
	arrived  int
	source   rand.PCG
	deck     []int
	// options holds, by job index and step, the alternatives of the job that has the index.
	options [][][]models.Option
	// vacant indexes are free; vacated ones are not until the observer has heard of them.
	vacant, vacated []int32
	// Units are measured from the arrival of the first measured job.
	warmedUp models.Time
	warm     []UnitState
}

func (st *stream) close() {
	st.arrivals, st.next, st.warmedUp = nil, models.Never, 0
	st.vacant, st.vacated, st.warm = st.vacant[:0], st.vacated[:0], st.warm[:0]
}

func (st *stream) vacate(index int32, observed bool) {
	if observed {
		st.vacated = append(st.vacated, index)
	} else {
		st.vacant = append(st.vacant, index)
	}
}

func (st *stream) reuseVacated() {
	st.vacant, st.vacated = append(st.vacant, st.vacated...), st.vacated[:0]
}

func (st *stream) atWarmup(unit int) UnitState {
	if len(st.warm) == 0 {
		return UnitState{}
	}
	return st.warm[unit]
}

func (f *Floor) openStream() {
	st, arrivals := &f.stream, f.state.problem.Shop.Arrivals
	if arrivals == nil {
		return
	}
	st.arrivals, st.arrived, st.next = arrivals, 0, 0
	st.deck = st.deck[:0]
	for machine := range arrivals.Routing.Machines {
		st.deck = append(st.deck, machine)
	}
	f.open = arrivals.Measured
	f.state.totals.MarkEndless()
	f.planArrival()
}

func (f *Floor) planArrival() {
	st := &f.stream
	st.next += st.arrivals.MeanGap.Scale(-math.Log(f.future.arrivals.At(st.arrived).Uniform()))
}

func (f *Floor) planAdmission() {
	f.calendar.Set(len(f.clocks), int64(min(f.stream.next, f.state.releases.next(), f.routes.waits.next(), f.routes.resumeAt)))
}

// admit lets in the jobs that arrive, are released or end a wait now.
func (f *Floor) admit() {
	s := &f.state
	for f.stream.next == s.now && f.err == nil {
		f.arrive()
	}
	for s.releases.next() == s.now {
		f.enter(s.releases.pop())
	}
	if f.routes.resumeAt == s.now {
		f.routes.resumeAt = models.Never
	}
	for f.routes.waits.next() == s.now {
		f.endWait(f.routes.waits.pop())
	}
	if f.err != nil {
		f.stream.next = models.Never
	}
	f.planAdmission()
}

// enter lets a job into the shop.
func (f *Floor) enter(index int32) {
	j := &f.state.jobs[index]
	j.Start = f.state.now // stands for a job without operations
	f.note(Arrival, int(index), idle)
	f.advance(j, index)
}

func (f *Floor) planRelease(index int32) {
	s := &f.state
	entry := max(s.now, s.jobs[index].Release)
	if f.releaser != nil {
		entry = max(entry, min(f.releaser.Release(s, int(index)), models.Never))
	}
	s.jobs[index].entry = entry
	s.releases.push(release{entry, index})
}

func (f *Floor) arrive() {
	s, st := &f.state, &f.stream
	arrivals, serial := st.arrivals, st.arrived
	if serial == arrivals.Warmup {
		st.warmedUp = s.now
		for number := range s.units {
			st.warm = append(st.warm, s.Unit(number))
		}
	}
	index := f.vacancy()
	j := &s.jobs[index]
	draws := f.future.arrivals.At(serial)
	draws.restart(&st.source)
	first := j.first
	var second *rand.PCG
	var lists [][]models.Option
	if arrivals.Routing.IsVaried() {
		if int(index) == len(st.options) {
			st.options = append(st.options, make([][]models.Option, arrivals.Routing.Operations[1]))
		}
		second, lists = &st.source, st.options[index]
	}
	last := first + int32(arrivals.Routing.DrawVaried(&st.source, second, st.deck, s.ops[first:], lists))
	var work models.Time
	for _, op := range s.ops[first:last] {
		work += op.Time()
	}
	*j = job{}
	j.Release, j.Due, j.Work = s.now, models.NoDue, work
	if j.Weight = 1; arrivals.Weights != (models.Weights{}) {
		j.Weight = arrivals.Weights.Quantile(draws.At(2).Uniform())
	}
	j.work, j.left = work, work
	j.first, j.op, j.last, j.rank = first, first, last, int32(serial)
	j.status, j.measured = Unreleased, serial >= arrivals.Warmup && serial < arrivals.Warmup+arrivals.Measured
	if arrivals.Due != nil {
		hours, _ := s.problem.Shop.Hours.Shop()
		j.Due = arrivals.Due.DueWithin(hours, s.now, work)
	}
	if f.detailed {
		s.details[index] = jobDetail{}
	}
	if f.options.Record {
		f.schedule.Due = append(f.schedule.Due, j.Due)
	}
	if f.options.Foresight == SeesTimes {
		f.reveal(index, 0)
	}
	if f.releaser == nil {
		j.entry = s.now
		f.enter(index)
	} else {
		f.planRelease(index)
	}
	st.arrived++
	f.planArrival()
}

// mostJobsPresent is far beyond any stable shop. More mean that queues grow without bound.
const mostJobsPresent = 20_000

func (f *Floor) vacancy() int32 {
	s, st := &f.state, &f.stream
	if last := len(st.vacant) - 1; last >= 0 {
		index := st.vacant[last]
		st.vacant = st.vacant[:last]
		return index
	}
	if limit := mostJobsPresent + 100*len(s.units); len(s.jobs) >= limit {
		f.err = fmt.Errorf("%w: %d jobs are in the shop at once, so work arrives faster than it is done",
			ErrCannotFinish, limit)
	}
	s.jobs = append(s.jobs, job{first: int32(len(s.ops))})
	if f.detailed {
		s.details = append(s.details, jobDetail{})
	}
	for range st.arrivals.Routing.Operations[1] {
		s.ops = append(s.ops, models.Operation{})
	}
	f.ownOps = s.ops
	return int32(len(s.jobs) - 1)
}
