package sim_test

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// either returns a job of one operation, from pairs of a machine that can run it and its time there.
func either(release float64, pairs ...float64) models.Job {
	var options []models.Option
	for i := 0; i < len(pairs); i += 2 {
		options = append(options, models.Option{Machine: int(pairs[i]), Time: at(pairs[i+1])})
	}
	return models.Job{Release: at(release), Weight: 1, Operations: []models.Operation{models.NewChoice(options, 0)}}
}

func inFamily(family models.Family, j models.Job) models.Job {
	j.Operations[0] = j.Operations[0].WithFamily(family)
	return j
}

// withSetups makes any change of family take 10 on machine 0, which begins set up for family 1.
func withSetups(problem *sim.Problem) {
	shop := problem.Shop
	shop.Families, shop.InitialFamilies = models.NumberedFamilies(2), make([]models.Family, len(shop.Machines))
	shop.Setups, shop.InitialFamilies[0] = models.NewSetups(shop, []models.Setup{{Time: at(10)}}), 1
}

// onlooker is first in, first out under a routing, and looks at the state after each instant's events.
type onlooker struct {
	routing sim.Routing
	look    func(s *sim.State, events []sim.Event)
}

func (onlooker) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	return fifo(s, unit, queue)
}

func (o onlooker) Routing() sim.Routing { return o.routing }

func (o onlooker) Observe(s *sim.State, events []sim.Event) {
	if o.look != nil {
		o.look(s, events)
	}
}

// lookAfterEvents runs a problem, and shows its state at an instant at which something happens.
func lookAfterEvents(t *testing.T, problem *sim.Problem, routing sim.Routing, instant float64, look func(s *sim.State)) {
	t.Helper()
	seen := false
	run(t, problem, sim.Options{}, onlooker{routing, func(s *sim.State, _ []sim.Event) {
		if s.Now() == at(instant) && !seen {
			seen = true
			look(s)
		}
	}})
	if !seen {
		t.Fatal("nothing happens at", instant)
	}
}

// At time 1 an operation can take 2 on machine 0, or go to a spare machine. The jobs released at 0 are
// then running on machine 0, and those released at 1 are in its queue. The operation must stay if the
// spare machine is just as good, and leave if that is better by a tick.
func TestRoutingsEstimateTheFinishAndTheWorkAhead(t *testing.T) {
	running := func(time float64) models.Job { return job(0, 0, 0, time) }
	queued := func(time float64) models.Job { return job(1, 0, 0, time) }
	down := func(unit int, start, end float64) func(*sim.Problem) {
		return func(p *sim.Problem) { p.Outages = []models.Outage{{Unit: unit, Start: at(start), End: at(end)}} }
	}
	untilEight := func(p *sim.Problem) { withShifts(p, daily(0, 0, 8)) }
	for name, c := range map[string]struct {
		units        int
		jobs         []models.Job
		equip        func(*sim.Problem)
		family       models.Family
		atClose      models.AtClose
		finish, work float64
	}{
		"behind a queue":                  {units: 1, jobs: []models.Job{running(5), queued(3), queued(4)}, finish: 5 + 7 + 2, work: 4 + 7},
		"busy units share the queue":      {units: 2, jobs: []models.Job{running(7), running(5), queued(3), queued(5)}, finish: 5 + 4 + 2, work: (6 + 4 + 8) / 2},
		"a free unit is left":             {units: 3, jobs: []models.Job{running(5), queued(5)}, finish: 1 + 2, work: (4 + 5) / 3},
		"the queue takes the free units":  {units: 2, jobs: []models.Job{queued(3), queued(5)}, finish: 1 + 4 + 2, work: 8 / 2},
		"a unit that is down takes none":  {units: 2, jobs: []models.Job{running(5), queued(6)}, equip: down(1, 0, 21), finish: 5 + 6 + 2, work: (4 + 20 + 6) / 2},
		"all units are down":              {units: 2, jobs: []models.Job{queued(6)}, equip: down(models.AllUnits, 0, 9), finish: 9 + 6 + 2, work: (8 + 8 + 6) / 2},
		"an outage is to come":            {units: 1, jobs: []models.Job{running(3), queued(4)}, equip: down(0, 6, 10), finish: 3 + 4 + 4 + 2, work: 2 + 4},
		"the queue lasts the night":       {units: 1, jobs: []models.Job{running(5), queued(4)}, equip: untilEight, finish: 25 + 2, work: 4 + 4},
		"the running job lasts the night": {units: 1, jobs: []models.Job{running(10)}, equip: untilEight, finish: 26 + 2, work: 9},
		"it avoids the closing":           {units: 1, jobs: []models.Job{running(7)}, equip: untilEight, atClose: models.Avoid, finish: 24 + 2, work: 6},
		"it needs a setup":                {units: 1, equip: withSetups, family: 2, finish: 1 + 10 + 2},
		"it needs none":                   {units: 1, equip: withSetups, family: 1, finish: 1 + 2},
		"its setup lasts the night":       {units: 1, equip: func(p *sim.Problem) { withSetups(p); untilEight(p) }, family: 2, finish: 24 + 5},
		"the queue ends in its family":    {units: 1, jobs: []models.Job{inFamily(1, queued(3)), inFamily(2, queued(3)), queued(1)}, equip: withSetups, family: 2, finish: 1 + 17 + 2, work: 7},
		"the queue ends in another":       {units: 1, jobs: []models.Job{inFamily(2, queued(3)), inFamily(2, queued(3))}, equip: withSetups, family: 1, finish: 1 + 16 + 12, work: 6},
		"a setup has begun":               {units: 1, jobs: []models.Job{inFamily(2, running(3)), queued(3)}, equip: withSetups, family: 2, finish: 13 + 3 + 2, work: 12 + 3},
		"a free unit keeps its family":    {units: 2, jobs: []models.Job{inFamily(2, queued(4))}, equip: withSetups, family: 1, finish: 1 + 2, work: 2},
		"units share the queue's setups":  {units: 2, jobs: []models.Job{inFamily(2, queued(3)), inFamily(2, queued(3))}, equip: withSetups, family: 2, finish: 1 + 8 + 2, work: 3},
	} {
		machineTaken := func(routing sim.Routing, spareQueue, spareTime models.Time) (machine int) {
			routed := inFamily(c.family, either(1, 0, 2, 1, spareTime.Float()))
			routed.Operations[0] = routed.Operations[0].WithAtClose(c.atClose)
			problem := problemOf([]int{c.units, 1}, slices.Concat(c.jobs, []models.Job{job(1, 0, 1, spareQueue.Float()), routed})...)
			if c.equip != nil {
				c.equip(problem)
			}
			lookAfterEvents(t, problem, routing, 1, func(s *sim.State) { machine = s.Job(s.Jobs() - 1).Operations[0].Machine() })
			return machine
		}
		for less := range models.Time(2) {
			if got := machineTaken(sim.EarliestFinish, 0, at(c.finish-1)-less); got != int(less) {
				t.Errorf("%s: it takes machine %d where the spare one ends it at %v", name, got, at(c.finish)-less)
			}
			if c.work > 0 && machineTaken(sim.LeastWork, at(c.work)-less, 1) != int(less) {
				t.Errorf("%s: it takes the wrong machine where the spare one has %v of work", name, at(c.work)-less)
			}
		}
	}
}

func TestWhenOperationsAreRouted(t *testing.T) {
	breakdown := []models.Outage{stop(0, 2, 50)}
	waitsAtFirst := func() *sim.Problem {
		return problemOf([]int{1, 1}, job(0, 0, 0, 2), job(0, 0, 1, 4), either(0, 0, 1, 1, 2), job(1, 0, 1, 1))
	}
	// Machine 0 is held up through the night's end, which is not known at the release.
	atNight := problemOf([]int{1, 1}, either(10, 0, 2, 1, 3), job(20, 0, 0, 5))
	withShifts(atNight, daily(models.AllMachines, 0, 8))
	atClosing := problemOf([]int{1, 1}, either(8, 0, 2, 1, 0))
	withShifts(atClosing, daily(models.AllMachines, 0, 8))
	for name, c := range map[string]struct {
		problem     *sim.Problem
		routing     sim.Routing
		unannounced []models.Outage
		want        string
	}{
		"each choice sees those before it": {problemOf([]int{1, 1}, either(0, 0, 2, 1, 3), either(0, 0, 2, 1, 3)), sim.EarliestFinish, nil, "A@0:0-2 B@1:0-3"},
		"the earlier release chooses first": {
			problemOf([]int{1, 1, 1}, either(1, 0, 2, 1, 3), models.Job{Operations: append(job(0, 0, 2, 1).Operations, either(0, 0, 2, 1, 3).Operations...)}),
			sim.EarliestFinish, nil, "B@2:0-1 B@0:1-3 A@1:1-4",
		},
		"work that moves keeps its place in time": {waitsAtFirst(), sim.EarliestFinish, breakdown, "A@0:0-2 B@1:0-4 C@1:4-6 D@1:6-7"},
		"the shortest machine is kept":            {waitsAtFirst(), sim.Shortest, breakdown, "A@0:0-2 B@1:0-4 D@1:4-5 C@0:50-51"},
		"at night the choice is put off":          {atNight, sim.EarliestFinish, nil, "B@0:24-29 A@1:24-27"},
		"no time is needed at closing":            {atClosing, sim.EarliestFinish, nil, "A@1:8-8"},
	} {
		if c.unannounced != nil {
			c.problem.Failures = []models.Failures{clockwork(1000, 48), {}}
		}
		if got := story(run(t, c.problem, sim.Options{Unannounced: c.unannounced}, onlooker{routing: c.routing}).Schedule()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

// The last job takes 5 on machine 0 or 3 on machine 1, and then 4. Machine 0 is free first, at 2.
func TestUnderFirstFreeAnOperationIsInAllItsQueuesUntilItStarts(t *testing.T) {
	last := either(1, 0, 5, 1, 3)
	last.Operations = append(last.Operations, models.NewOperation(1, at(4), 0))
	problem := problemOf([]int{1, 1}, job(0, 0, 0, 2), job(0, 0, 1, 6), last)
	lookAfterEvents(t, problem, sim.FirstFree, 1, func(s *sim.State) {
		got := []models.Time{s.QueueWork(0), s.Queue(0)[0].Left(), s.QueueWork(1), s.Queue(1)[0].Left(), s.Job(2).Operations[0].Time()}
		if want := []models.Time{at(5), at(9), at(3), at(7), at(3)}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
	lookAfterEvents(t, problem, sim.FirstFree, 6, func(s *sim.State) {
		if len(s.Queue(1)) > 0 || s.QueueWork(1) != 0 || s.FreeAt(0) != at(7) {
			t.Errorf("machine 1 has %v of work, and machine 0 is free at %v", s.QueueWork(1), s.FreeAt(0))
		}
	})
	lookAfterEvents(t, problem, sim.FirstFree, 7, func(s *sim.State) {
		if left := s.Queue(1)[0].Left(); left != at(4) {
			t.Errorf("%v is left", left)
		}
	})
}

// The jobs come in one night, and so rank as they are listed. Each would like machine 0.
func TestOperationsThatAreReadyTogetherAreRoutedByRank(t *testing.T) {
	problem := problemOf([]int{1, 1}, either(12, 0, 2, 1, 3), either(10, 0, 2, 1, 3))
	withShifts(problem, daily(models.AllMachines, 0, 8))
	if got, want := story(run(t, problem, sim.Options{}, fifo).Schedule()), "A@0:24-26 B@1:24-27"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// The first run is given up at 2, with a wait under way.
func TestARunThatWasGivenUpLeavesNoWaitBehind(t *testing.T) {
	floor := sim.NewFloor(problemOf([]int{1}, stepsFrom(1, waitOf(5), models.NewOperation(0, at(1), 0)), job(2, 0, 0, 1)), sim.Options{})
	if floor.Run(t.Context(), choose(func(*sim.State, int, []sim.Waiting) sim.Decision { return sim.Decision{} }), sim.Future{}) == nil {
		t.Fatal("a decision that is none was taken")
	}
	if err := floor.Run(t.Context(), fifo, sim.Future{}); err != nil || floor.Value(models.Makespan) != 7 || floor.Operations() != 3 {
		t.Errorf("it ends at %v after %d steps, with %v", floor.Value(models.Makespan), floor.Operations(), err)
	}
}
