package robust

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/duration"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// futures prices a solution by its mean cost over several versions of one graph, each with its own times.
type futures struct {
	planned *schedule.Graph
	graphs  []*schedule.Graph
	each    []optimize.Timer
	problem *sim.Problem
	sandbox *trial.Floor
	nodes   []int

	// The running sums of the futures' costs, for the order last priced and for the accepted one.
	sums, accepted []float64
	// earlyRejectMargin scales the rise in the first few futures' costs at which a move is given up.
	earlyRejectMargin float64
	guide             int // the future whose critical paths the annealer follows next
	timed             schedule.Schedule
	starts            []models.Time
}

func newFutures(problem *sim.Problem, planned *schedule.Graph, count int) *futures {
	tried := *problem
	if !planned.Detailed() {
		tried.Outages = nil // times are read off the trial runs, and the graphs add the outages
	}
	f := &futures{planned: planned, problem: problem, sandbox: trial.New(&tried, true), each: make([]optimize.Timer, count), sums: make([]float64, count), accepted: make([]float64, count)}
	for range count {
		f.graphs = append(f.graphs, schedule.NewGraph(problem))
	}
	return f
}

// sample draws the futures from a state, or from the start if that is nil. A trial run gives the
// ends of the steps and repairs under way. If the sandbox has then stopped, the futures are not fit for use.
func (f *futures) sample(ctx context.Context, state *sim.State, seed sim.Seed) {
	f.sandbox.StopWith(ctx)
	f.nodes = f.planned.Nodes(f.nodes)
	for n, g := range f.graphs {
		g.SetJobs(f.planned)
		future := sim.Sample(seed.At(n))
		if len(f.graphs) == 1 {
			future = sim.Future{} // one draw alone is a worse guide than the planned times
		}
		if state == nil {
			f.sandbox.Try(dispatch.FIFO, future)
		} else {
			f.sandbox.From(state, dispatch.FIFO, future)
		}
		if f.sandbox.Stopped() {
			return
		}
		run := f.sandbox.Schedule()
		for _, d := range run.Downtimes {
			if state != nil && d.Start == state.Now() {
				g.Free[d.Unit] = d.End
			}
		}
		if !g.Detailed() {
			f.readTimes(g, state, run)
		} else {
			g.EndStepsAs(run)
			if len(f.graphs) > 1 {
				f.drawTimes(g, seed.At(n).For("options"))
			}
		}
		f.each[n] = optimize.TimerOf(g, f.each[n])
	}
	f.earlyRejectMargin = f.planned.DelayCost()
}

// drawTimes gives each option its actual time, with the repairs that it meets, in open time. A trial
// run would show only the option that it took. As on the floor, one draw serves all of a step's options.
func (f *futures) drawTimes(g *schedule.Graph, seed sim.Seed) {
	noise := &f.problem.Noise
	g.Retime(func(op int, step models.Operation) models.Time {
		own, actual := seed.At(op), noise.OfOperation(step)
		draw := own
		if noise.Correlated {
			draw = seed
		}
		time := actual.Quantile(draw.Uniform())
		if step.IsWait() {
			return time
		}
		return duration.Draw(f.problem.FailuresOf(step.Machine()), time, own.At(step.Machine()))
	})
}

// readTimes makes each operation's time how long it held its unit in a trial run, repairs included.
func (f *futures) readTimes(g *schedule.Graph, state *sim.State, run *models.Schedule) {
	for _, e := range run.Operations {
		if e.Operation < len(f.nodes) && f.nodes[e.Operation] != schedule.None {
			g.SetTime(f.nodes[e.Operation], e.End-e.Start)
			continue
		}
		g.Occupy(e.Unit, e.Start, e.End-e.Start)
		if next := e.Operation + 1; next < len(f.nodes) && f.nodes[next] != schedule.None {
			if job := &g.Jobs[g.Ops[f.nodes[next]].Job]; job.Index == state.Unit(e.Unit).Job {
				job.Ready = g.Free[e.Unit]
			}
		}
	}
}

func (f *futures) Price(solution *optimize.Solution, from int, limit float64) float64 {
	sum, count := 0.0, float64(len(f.each))
	// Most moves are plainly bad, and a few futures show it.
	allowed := f.earlyRejectMargin + limit - f.accepted[len(f.each)-1]/count
	for n, e := range f.each {
		sum += e.Price(solution, from, limit)
		f.sums[n] = sum
		if sum-f.accepted[n] > allowed*math.Sqrt(float64(n+1)*count)/2 && n+1 < len(f.each) {
			return math.Inf(1)
		}
	}
	return sum / count
}

func (f *futures) Accept() (g *schedule.Graph, unit []int, end []models.Time) {
	copy(f.accepted, f.sums)
	f.guide = (f.guide + 1) % len(f.each)
	for n, e := range f.each {
		own, units, ends := e.Accept()
		if n == f.guide {
			g, unit, end = own, units, ends
		}
	}
	return g, unit, end
}

// timetable sorts an order by the operations' mean starts, and returns when each should start at
// the earliest.
//
// An operation that holds inventory starts late, but early enough to delay no delivery in most futures.
func (f *futures) timetable(solution optimize.Solution) (notBefore []models.Time) {
	g, count, s := f.planned, len(f.graphs), f.planned.Fit(&f.timed)
	order := solution.Order
	n, inventory := len(order), g.HasInventory()
	f.starts = slices.Grow(f.starts[:0], n*(count+1))[:n*(count+1)]
	notBefore, starts := f.starts[:n], f.starts[n:]
	s.Order = append(s.Order, order...)
	for i, future := range f.graphs {
		future.PlaceIn(s, solution.Pools)
		if inventory {
			future.Delay(s)
		}
		for op, start := range s.Start {
			starts[op*count+i] = start
		}
	}
	for op := range g.Ops {
		own := starts[op*count:][:count]
		notBefore[op], s.Start[op] = 0, 0
		for _, start := range own {
			s.Start[op] += start / models.Time(count)
		}
		if inventory && g.DelayGain(op) > 0 {
			slices.Sort(own)
			notBefore[op] = own[int(startQuantile(g, op)*float64(count-1)+0.5)]
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Start[a], s.Start[b]) })
	return notBefore
}

// startQuantile balances the holding cost that a later start saves against the lateness that it
// risks, as in the newsvendor problem. It is halved, since other jobs may be delayed too. A job that
// others wait for takes no such risk.
func startQuantile(g *schedule.Graph, op int) float64 {
	job, gain := &g.Jobs[g.Ops[op].Job], g.DelayGain(op)
	for range g.Successors(job.End - 1) {
		return 0
	}
	return gain / (gain + job.Weight) / 2
}
