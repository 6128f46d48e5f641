package sim_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// queueing is an M/M/c queue with mean service time 1.
func queueing(units int, load float64, measured int) *sim.Problem {
	problem := problemOf([]int{units})
	problem.Shop.Arrivals = &models.Arrivals{
		Routing: models.Routing{Machines: 1, Operations: [2]int{1, 1}, Times: [2]int{1, 1}},
		MeanGap: at(1 / load / float64(units)), Warmup: 500, Measured: measured,
	}
	problem.Noise = models.Noise{Distribution: models.Exponential, Level: 1}
	return problem
}

func poisson(mtbf, mttr float64) models.Failures {
	return models.Failures{
		Up:     models.Spell{Distribution: models.Exponential, Mean: at(mtbf)},
		Repair: models.Spell{Distribution: models.Normal, Mean: at(mttr), CV: 0.25},
	}
}

// agree checks that a sample's mean is within four standard errors of theory, and that those
// are tight enough for this to mean something.
func agree(t *testing.T, sample []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(sample, nil)
	if se := sd / math.Sqrt(float64(len(sample))); math.Abs(mean-want) > 4*se || se > 0.01*want {
		t.Errorf("got %.4f ± %.4f, want %.4f", mean, se, want)
	}
}

func replicate(t *testing.T, problem *sim.Problem, measure models.Measure, replications int) []float64 {
	t.Helper()
	floor, sample := sim.NewFloor(problem, sim.Options{}), make([]float64, replications)
	for r := range sample {
		if err := floor.Run(t.Context(), fifo, sim.Sample(sim.NewSeed(1).At(r))); err != nil {
			t.Fatal(err)
		}
		sample[r] = floor.Value(measure)
	}
	return sample
}

func TestQueuesAgreeWithTheory(t *testing.T) {
	t.Run("M/M/1", func(t *testing.T) {
		agree(t, replicate(t, queueing(1, 0.7, 10_000), models.MeanFlowTime, 100), 1/(1-0.7))
		agree(t, replicate(t, queueing(1, 0.7, 10_000), models.Utilization, 100), 0.7)
	})
	t.Run("M/M/3 by Erlang's C formula", func(t *testing.T) {
		const offered = 2.4
		tail := offered * offered * offered / 6 / (1 - offered/3)
		waits := tail / (1 + offered + offered*offered/2 + tail)
		agree(t, replicate(t, queueing(3, offered/3, 10_000), models.MeanFlowTime, 100), 1+waits/(3-offered))
	})
	t.Run("M/G/1 by Pollaczek and Khinchine", func(t *testing.T) {
		problem := queueing(1, 0.15, 10_000)
		problem.Noise, problem.Shop.Arrivals.Routing.Times = models.Noise{}, [2]int{1, 9}
		const secondMoment = 285.0 / 9
		agree(t, replicate(t, problem, models.MeanFlowTime, 100), 5+0.15*secondMoment/(2*(1-0.75)))
	})
}

func TestFailuresAgreeWithTheory(t *testing.T) {
	const mtbf, mttr, p = 10.0, 2.0, 8.0
	failing := func(busy, restart bool, j models.Job) *sim.Problem {
		problem := problemOf([]int{1}, j)
		problem.Failures = []models.Failures{poisson(mtbf, mttr)}
		problem.Failures[0].BusyClock, problem.Failures[0].Restart = busy, restart
		return problem
	}
	t.Run("availability of an idle machine", func(t *testing.T) {
		agree(t, replicate(t, failing(false, false, job(1e5, 0, 0, 1)), models.DowntimeFraction, 30), mttr/(mtbf+mttr))
	})
	for name, busy := range map[string]bool{"calendar": false, "busy": true} {
		t.Run("resume on the "+name+" clock", func(t *testing.T) {
			agree(t, replicate(t, failing(busy, false, job(0, 0, 0, p)), models.Makespan, 20_000), p*(1+mttr/mtbf))
		})
		t.Run("restart on the "+name+" clock", func(t *testing.T) {
			agree(t, replicate(t, failing(busy, true, job(0, 0, 0, p)), models.Makespan, 20_000), (mtbf+mttr)*math.Expm1(p/mtbf))
		})
	}
}

func TestNoiseHasItsMeanAndSpread(t *testing.T) {
	const p, s = 100.0, 10.0
	failures := models.Noise{MTBF: at(400), MTTR: at(20)}
	for name, c := range map[string]struct {
		shape    models.Distribution
		noise    models.Noise
		mean, sd float64
	}{
		"uniform":                 {models.Uniform, models.Noise{Level: 0.1}, p, s / math.Sqrt(3)},
		"laplace":                 {models.Laplace, models.Noise{Level: 0.1}, p, s * math.Sqrt2},
		"normal on a fixed base":  {models.Normal, models.Noise{Level: 0.5, Base: at(20)}, p, s},
		"normal matching uniform": {models.Normal, models.Noise{Level: 0.1, MatchUniform: true}, p, s / math.Sqrt(3)},
		"normal with a minimum":   {models.Normal, models.Noise{Level: 0.1, Minimum: at(p)}, p + s/math.Sqrt(2*math.Pi), s * math.Sqrt(0.5-0.5/math.Pi)},
		"lognormal":               {models.Lognormal, models.Noise{Level: 0.5}, p, 50},
		"exponential":             {models.Exponential, models.Noise{Level: 0.1}, p, s},
		"lognormal from failures": {models.Lognormal, failures, 105, 10},
		"bimodal from failures":   {models.Bimodal, failures, 105, 10},
	} {
		t.Run(name, func(t *testing.T) {
			problem := problemOf([]int{1}, job(0, 0, 0, p))
			problem.Noise = c.noise
			problem.Noise.Distribution = c.shape
			sample := replicate(t, problem, models.Makespan, 150_000)
			agree(t, sample, c.mean)
			for i, x := range sample {
				sample[i] = (x - c.mean) * (x - c.mean)
			}
			agree(t, sample, c.sd*c.sd)
			variate := problem.Noise.Of(at(p))
			if mean, sd := variate.Moments(); math.Abs(mean.Float()-c.mean) > 0.02 || math.Abs(sd.Float()-c.sd) > 0.03 {
				t.Errorf("Moments gives %v and %v", mean, sd)
			}

			problem.Noise = models.Noise{Distribution: c.shape, Minimum: 1}
			if got := replicate(t, problem, models.Makespan, 1)[0]; got != p {
				t.Errorf("without spread the time is %v", got)
			}
		})
	}
}

// An operation uniform on [5, 15] that still runs at 11 ends uniformly on [11, 15].
func TestACopyDrawsWhatIsLeftGivenWhatWasSeen(t *testing.T) {
	problem := problemOf([]int{1, 1}, job(0, 0, 0, 10), job(11, 0, 1, 0))
	problem.Noise.Level = 0.5
	sandbox := sim.NewFloor(problem, sim.Options{})
	var sample []float64
	run(t, problem, sim.Options{Actual: map[int]models.Time{0: at(12)}},
		choose(func(s *sim.State, unit int, _ []sim.Waiting) sim.Decision {
			for r := range unit * 5000 {
				if err := sandbox.Resume(t.Context(), s, fifo, sim.Sample(sim.NewSeed(1).At(r))); err != nil {
					t.Fatal(err)
				}
				sample = append(sample, sandbox.Value(models.Makespan))
			}
			return sim.Start(0)
		}))
	agree(t, sample, 13)
}

func TestPoliciesAndLevelsShareTheirDraws(t *testing.T) {
	problem := problemOf([]int{1, 2}, job(0, 9, 0, 4, 1, 8), job(0, 1, 0, 6, 1, 2), job(200, 0, 0, 1))
	problem.Failures = []models.Failures{poisson(10, 2), poisson(10, 2)}
	deviations := func(level float64, controller choose) (map[int]float64, []models.Downtime) {
		problem.Noise.Level = level
		schedule, byOperation := run(t, problem, sim.Options{}, controller).Schedule(), map[int]float64{}
		for _, e := range schedule.Operations {
			byOperation[e.Operation] = (e.Actual - e.Planned).Float() / level
		}
		return byOperation, schedule.Downtimes[:10]
	}
	a, downA := deviations(0.2, fifo)
	b, downB := deviations(0.6, edd)
	for op := range a {
		if a[op] == 0 || math.Abs(a[op]-b[op]) > 1e-5 {
			t.Errorf("operation %d deviates by %v and by %v", op, a[op], b[op])
		}
	}
	if [10]models.Downtime(downA) != [10]models.Downtime(downB) {
		t.Errorf("failures differ:\n%v\n%v", downA, downB)
	}
}

func TestAdjacentSeedsShareNoReplication(t *testing.T) {
	seen := map[sim.Future]bool{}
	for seed := range int64(50) {
		for r := range 1000 {
			seen[sim.Sample(sim.NewSeed(seed).At(r))] = true
		}
	}
	if len(seen) != 50*1000 {
		t.Errorf("only %d futures are distinct", len(seen))
	}
}
