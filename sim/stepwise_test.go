package sim_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// clockworkShop draws a shop in whole times, with groups, outages and failures at fixed intervals.
func clockworkShop(random *rand.Rand) *sim.Problem {
	whole := func(least, most int) float64 { return float64(least + random.IntN(most-least+1)) }
	units := make([]int, 1+random.IntN(4))
	for m := range units {
		units[m] = 1 + random.IntN(2)
	}
	problem := problemOf(units)
	for range 1 + random.IntN(9) {
		var pairs []float64
		for range 1 + random.IntN(3) {
			pairs = append(pairs, whole(0, len(units)-1), whole(1, 4))
		}
		problem.Shop.Jobs = append(problem.Shop.Jobs, job(max(0, whole(-4, 12)), whole(0, 20), pairs...))
	}
	for m := range units {
		failures := clockwork(whole(7, 10)*whole(0, 1), whole(1, 4))
		failures.BusyClock, failures.Restart = random.IntN(2) == 0, random.IntN(2) == 0
		problem.Failures = append(problem.Failures, failures)
		for range random.IntN(3) {
			start := whole(0, 15)
			outage := repeating(stop(m, start, start+whole(1, 4)), 30*whole(0, 1))
			outage.Unit = random.IntN(units[m]+1) - 1
			problem.Outages = append(problem.Outages, outage)
		}
	}
	return problem
}

// steppedUnit is a unit of a second simulator, which has no events and steps through whole times.
type steppedUnit struct {
	machine, number         int
	running                 int // its place in the schedule, or -1
	worked, busy, down      models.Time
	sinceFailure, repairEnd models.Time
}

func (u *steppedUnit) isDown(problem *sim.Problem, now models.Time) bool {
	switch f := problem.Failures[u.machine]; {
	case f.Up.Mean == 0:
	case f.BusyClock && u.sinceFailure == f.Up.Mean:
		u.sinceFailure, u.repairEnd = 0, now+f.Repair.Mean
	case !f.BusyClock && now%(f.Up.Mean+f.Repair.Mean) == f.Up.Mean:
		u.repairEnd = now + f.Repair.Mean
	}
	return now < u.repairEnd || u.hasOutage(problem, now)
}

// nextOutage looks further ahead than a clockwork shop's outages repeat.
func (u *steppedUnit) nextOutage(problem *sim.Problem, now models.Time) models.Time {
	t := now
	for t < now+at(50) && !u.hasOutage(problem, t) {
		t += at(1)
	}
	return t
}

func (u *steppedUnit) hasOutage(problem *sim.Problem, now models.Time) bool {
	return slices.ContainsFunc(problem.Outages, func(o models.Outage) bool {
		since := now - o.Start
		if o.Every > 0 {
			since %= o.Every
		}
		return o.Machine == u.machine && (o.Unit == u.number || o.Unit == models.AllUnits) && now >= o.Start && since < o.End-o.Start
	})
}

// stepThrough runs a clockwork shop first in, first out.
func stepThrough(problem *sim.Problem, announced bool) (schedule []models.Execution, units []steppedUnit) {
	for m, machine := range problem.Shop.Machines {
		for number := range machine.Units {
			units = append(units, steppedUnit{machine: m, number: number, running: -1})
		}
	}
	jobs, operations := problem.Shop.Jobs, 0
	next := make([]models.Execution, len(jobs)) // each job's next operation, ready Never if there is none
	for j := range jobs {
		next[j] = models.Execution{Job: j, Operation: operations, Ready: jobs[j].Release}
		operations += len(jobs[j].Operations)
	}
	for now := models.Time(0); operations > 0; now += at(1) {
		order := make([]int, len(units))
		for number := range order {
			order[number] = number
		}
		if announced {
			slices.SortStableFunc(order, func(a, b int) int {
				return cmp.Or(units[a].machine-units[b].machine, cmp.Compare(units[b].nextOutage(problem, now), units[a].nextOutage(problem, now)))
			})
		}
		for _, number := range order {
			u := &units[number]
			if u.isDown(problem, now) {
				u.down += at(1)
				if u.running >= 0 && problem.Failures[u.machine].Restart {
					schedule[u.running].Lost += u.worked
					u.worked = 0
				}
				continue
			}
			first := -1
			for j, e := range next {
				if u.running < 0 && e.Ready <= now && jobs[j].Operations[e.Step].Machine() == u.machine &&
					(first < 0 || e.Ready < next[first].Ready || e.Ready == next[first].Ready && jobs[j].Release < jobs[first].Release) {
					first = j
				}
			}
			if first >= 0 {
				e := next[first]
				time := jobs[first].Operations[e.Step].Time()
				e.Machine, e.Unit, e.Start, e.Planned, e.Actual = u.machine, number, now, time, time
				u.running, u.worked, next[first].Ready = len(schedule), 0, models.Never
				schedule = append(schedule, e)
			}
			if u.running < 0 {
				continue
			}
			u.worked, u.busy, u.sinceFailure = u.worked+at(1), u.busy+at(1), u.sinceFailure+at(1)
			if e := &schedule[u.running]; u.worked == e.Actual {
				e.End, u.running = now+at(1), -1
				operations--
				if e.Step+1 < len(jobs[e.Job].Operations) {
					next[e.Job] = models.Execution{Job: e.Job, Step: e.Step + 1, Operation: e.Operation + 1, Ready: e.End}
				}
			}
		}
	}
	return schedule, units
}

func TestTheFloorAgreesWithASimulatorThatStepsThroughTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 400 {
		problem := clockworkShop(random)
		hidden := *problem
		hidden.Outages = nil
		for i, floor := range []*sim.Floor{run(t, problem, sim.Options{}, fifo), run(t, &hidden, sim.Options{Unannounced: problem.Outages}, fifo)} {
			want, units := stepThrough(problem, i == 0)
			if got := floor.Schedule().Operations; !slices.Equal(got, want) || floor.Operations() != len(want) {
				t.Fatalf("got\n%v\nwant\n%v", got, want)
			}
			recorded := make([]models.Time, len(units))
			for _, d := range floor.Schedule().Downtimes {
				recorded[d.Unit] += min(d.End, floor.State().Now()) - d.Start
			}
			for number, u := range units {
				if got := floor.State().Unit(number); got.Busy != u.busy || got.Downtime != u.down || recorded[number] != u.down {
					t.Fatalf("unit %d is %+v with %v of downtime on record, want %+v", number, got, recorded[number], u)
				}
			}
		}
	}
}

// byKey starts the earliest to join, which it knows only from the keys.
type byKey struct{}

func (byKey) Key(_ *sim.State, w *sim.Waiting) float64 { return float64(w.Ready()) }

func (byKey) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	return smallest(func(w *sim.Waiting) models.Time { return models.Time(w.Key()) })(s, unit, queue)
}

func TestWithoutChanceACopyEndsAsTheOriginalDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		problem := clockworkShop(random)
		want, sandbox := run(t, problem, sim.Options{}, fifo), sim.NewFloor(problem, sim.Options{Record: true})
		run(t, problem, sim.Options{}, choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
			if err := sandbox.Resume(t.Context(), s, byKey{}, sim.Sample(2)); err != nil {
				t.Fatal(err)
			}
			for j := range s.Jobs() {
				if got, want := sandbox.State().Job(j), want.State().Job(j); got.Start != want.Start || got.Finish != want.Finish {
					t.Fatalf("from %v, job %d is %+v, want %+v", s.Now(), j, got, want)
				}
			}
			for _, m := range []models.Measure{models.MeanFlowTime, models.Utilization, models.DowntimeFraction} {
				if sandbox.Value(m) != want.Value(m) {
					t.Fatalf("from %v, %v is %v, want %v", s.Now(), m, sandbox.Value(m), want.Value(m))
				}
			}
			var downtimes []models.Downtime
			for _, d := range want.Schedule().Downtimes {
				if d.Start = max(d.Start, s.Now()); d.End > d.Start {
					downtimes = append(downtimes, d)
				}
			}
			if got := sandbox.Schedule(); len(got.Downtimes) != len(downtimes) || !slices.Equal(got.Due, want.Schedule().Due) ||
				slices.ContainsFunc(downtimes, func(d models.Downtime) bool { return !slices.Contains(got.Downtimes, d) }) {
				t.Fatalf("from %v the record is %+v, want the downtimes %v", s.Now(), got, downtimes)
			}
			return fifo(s, unit, queue)
		}))
	}
}

// With announced outages alone nothing is unknown, so every estimate comes true.
func TestWithoutSurprisesEstimatesComeTrue(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		problem := clockworkShop(random)
		for m := range problem.Failures {
			problem.Failures[m].Up.Mean = 0
		}
		schedule, _ := stepThrough(problem, true)
		run(t, problem, sim.Options{}, choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
			machine, before := s.MachineOf(unit), s.Now()+at(float64(random.IntN(12)))
			want := map[int]models.Execution{}
			for _, e := range schedule {
				j := s.Job(e.Job)
				if j.Status == sim.Started && j.Step == e.Step && (j.Unit != e.Unit || s.FreeAt(e.Unit) != e.End) {
					t.Fatalf("at %v the unit of %+v is to be free at %v", s.Now(), e, s.FreeAt(e.Unit))
				}
				if onItsWay := j.Status == sim.Started && e.Step == j.Step+1 || j.Status == sim.Unreleased && e.Step == 0; onItsWay && e.Machine == machine && e.Ready < before {
					want[e.Operation] = e
				}
			}
			got := s.Approaching(make([]sim.Waiting, 1), machine, before, byKey{})
			if len(got) != 1+len(want) || got[0] != (sim.Waiting{}) {
				t.Fatalf("at %v, before %v: got %v, want %v", s.Now(), before, got, want)
			}
			for _, w := range got[1:] {
				e := want[w.Operation()]
				listed := problem.Shop.Jobs[e.Job]
				listed.Operations = listed.Operations[e.Step:]
				if w.Job() != e.Job || w.Ready() != e.Ready || w.Key() != float64(e.Ready) || w.Time() != e.Planned || w.Left() != listed.Work() || w.Due() != listed.Due {
					t.Fatalf("got %+v, want %+v", w, e)
				}
			}
			var work models.Time
			for _, w := range s.Queue(machine) {
				work += w.Time()
			}
			if s.QueueWork(machine) != work {
				t.Fatalf("the queue holds %v of work, not %v", work, s.QueueWork(machine))
			}
			return fifo(s, unit, queue)
		}))
	}
}
