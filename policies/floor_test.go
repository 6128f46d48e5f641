package policies_test

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// furnished draws a shop with any features and announced outages, in which nothing is left to chance.
func furnished(t *rapid.T) *sim.Problem {
	rules, _ := policies.Lookup("fifo")
	problem := shoptest.Awkward(t, 6, 4)
	shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, rules.Supports&^models.Ranges))
	problem.Outages = shoptest.Outages(t, problem.Shop, 3)
	for range problem.Shop.Machines {
		problem.Failures = append(problem.Failures, models.Failures{Restart: rapid.Bool().Draw(t, "restart")})
	}
	return problem
}

// watching is a controller of the first release: it knows of no feature, and takes the lowest rank.
type watching struct {
	look func(s *sim.State, unit int, queue []sim.Waiting)
}

func (w watching) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if w.look != nil {
		w.look(s, unit, queue)
	}
	best := 0
	for i := range queue {
		if queue[i].Rank() < queue[best].Rank() {
			best = i
		}
	}
	return sim.Start(best)
}

func (watching) Observe(s *sim.State, events []sim.Event) {
	for _, e := range events {
		if e.Kind == sim.Completion {
			s.Unit(e.Unit)
			for _, op := range s.Job(e.Job).Operations {
				s.QueueWork(op.Machine())
			}
		}
	}
}

type routed struct {
	watching
	routing sim.Routing
}

func (r routed) Routing() sim.Routing { return r.routing }

func TestTheFloorAndTheTimetablesTimeAlike(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := furnished(t)
		shop, tables := problem.Shop, models.UnitTimetables(problem.Shop, problem.Outages)
		schedule := shoptest.Run(t, problem, sim.Options{}, watching{}, sim.Future{}).Schedule()
		for _, e := range schedule.Operations {
			job := shop.Jobs[e.Job]
			task := models.Task{Setup: e.Setup, Time: e.Planned, AtClose: job.Operations[e.Step].AtClose(), Restart: problem.Failures[e.Machine].Restart}
			if table := &tables[e.Unit]; (e.Step > 0 || !job.Running) && (table.Start(e.Start, task) != e.Start || table.Finish(e.Start, task) != e.End) {
				t.Fatalf("%+v should run from %v to %v", e, table.Start(e.Start, task), table.Finish(e.Start, task))
			}
		}
	})
}

func TestWithoutChanceEstimatesComeTrueAndCopiesEndAlike(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, routing := furnished(t), sim.Routing(rapid.IntRange(0, int(sim.FirstFree)).Draw(t, "routing"))
		plain := routed{routing: routing}
		whole, sandbox := shoptest.Run(t, problem, sim.Options{}, plain, sim.Future{}), sim.NewFloor(problem, sim.Options{})
		steps := map[int]models.Execution{}
		for _, e := range shoptest.Steps(whole.Schedule()) {
			steps[e.Operation] = e
		}
		look := func(s *sim.State, unit int, queue []sim.Waiting) {
			for j := range s.Jobs() {
				job := s.Job(j)
				if e := steps[job.First+job.Step]; job.Status == sim.Started && s.FreeAt(job.Unit) != e.End || job.Status == sim.Delayed && s.WaitEnd(j) != e.End {
					t.Fatalf("at %v, %+v is expected to end at another time", s.Now(), e)
				}
			}
			for _, w := range s.Approaching(nil, s.MachineOf(unit), models.Never, nil) {
				if e := steps[w.Operation()]; w.Ready() != e.Ready || e.Machine == w.Machine() && w.Time() != e.Planned {
					t.Fatalf("at %v, %+v is expected as %+v", s.Now(), e, w)
				}
			}
			if err := sandbox.Resume(context.Background(), s, plain, sim.Future{}); err != nil {
				t.Fatal(err)
			}
			for _, m := range []models.Measure{models.MeanFlowTime, models.TotalCost, models.SetupTime} {
				if !shoptest.Close(sandbox.Value(m), whole.Value(m)) && whole.State().Now() > 0 {
					t.Fatalf("from %v, %v is %v and not %v", s.Now(), m, sandbox.Value(m), whole.Value(m))
				}
			}
			// Under another routing it still gets every job done.
			if err := sandbox.Resume(context.Background(), s, routed{routing: (routing + 1) % 4}, sim.Future{}); err != nil {
				t.Fatal(err)
			}
		}
		shoptest.Run(t, problem, sim.Options{}, routed{watching{look}, routing}, sim.Future{})
	})
}

// lastOption routes each operation to its last machine, or beyond that.
type lastOption struct {
	watching
	beyond int
}

func (l lastOption) Route(_ *sim.State, _ int, op models.Operation) int {
	return op.Options() - 1 + l.beyond
}

func TestARouterChoosesMachines(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := furnished(t)
		for _, e := range shoptest.Run(t, problem, sim.Options{}, lastOption{}, sim.Future{}).Schedule().Operations {
			if op := problem.Shop.Jobs[e.Job].Operations[e.Step]; e.Machine != op.Option(op.Options()-1).Machine {
				t.Fatalf("%+v is not on its last machine", e)
			}
		}
		err := sim.NewFloor(problem, sim.Options{}).Run(context.Background(), lastOption{beyond: 1}, sim.Future{})
		if flexible := problem.Shop.Features()&models.Alternatives != 0; flexible != (err != nil) {
			t.Fatal("an option that does not exist gives", err)
		}
	})
}

func TestTheEventLoopDoesNotAllocateWithHoursAlternativesAndSetups(t *testing.T) {
	for _, rule := range []string{"atcs", "fifo"} {
		problem := withShifts(withRoutes(dynamicShop(10, 300)))
		floor, controller := sim.NewFloor(problem, sim.Options{}), build(t, rule).Controller(problem, &sim.Plan{})
		run := func() {
			if err := floor.Run(t.Context(), controller, sim.Sample(1)); err != nil {
				t.Fatal(err)
			}
		}
		if run(); testing.AllocsPerRun(2, run) > 0 {
			t.Errorf("%s allocates", rule)
		}
	}
}
