package generate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/models"
)

// spread holds a sample to a uniform distribution: its range and its mean.
func spread(t *testing.T, name string, sample []float64, least, most float64) {
	t.Helper()
	const rounding = 1e-5
	low, high, margin := slices.Min(sample), slices.Max(sample), 0.03*(most-least)+rounding
	if low < least-rounding || low > least+margin || high > most+rounding || high < most-margin || math.Abs(stat.Mean(sample, nil)-(least+most)/2) > margin {
		t.Errorf("%s runs from %v to %v with mean %v, want %v to %v", name, low, high, stat.Mean(sample, nil), least, most)
	}
}

// The figures are those of Bollapragada and Sadeh 2004, A.7.
func TestBottleneckProblemsAreThePapers(t *testing.T) {
	for bottlenecks, perPart := range map[int]map[int]float64{1: {3: 2}, 2: {1: 1.8, 4: 2}} {
		random := rand.New(rand.NewPCG(1, 2))
		var sizes, weights, dues, times []float64
		for range 100 {
			shop := Bottleneck{Jobs: 20, Bottlenecks: bottlenecks, TardyFactor: 0.2, DueRange: 0.6, CostRatio: 5}.Draw(random)
			makespan := 0.0
			for _, job := range shop.Jobs {
				size, visited := job.Operations[0].Holding(), map[int]bool{}
				sizes, weights = append(sizes, size), append(weights, (job.Weight/5-1)/(2*size-1))
				makespan += (job.Work().Float() + 19*2*size) / 20
				for step, op := range job.Operations {
					visited[op.Machine()] = true
					switch want, fixed := perPart[step]; {
					case step > 0 && op.Holding() != 0:
						t.Fatalf("step %d adds inventory: %+v", step, job)
					case !fixed:
						times = append(times, op.Time().Float()/size)
					case op.Time() != models.TimeOf(want*size) || op.Machine() != shop.Jobs[0].Operations[step].Machine():
						t.Fatalf("step %d is not the bottleneck: %+v", step, job)
					}
				}
				if len(visited) != 5 || len(job.Operations) != 5 || len(shop.Jobs) != 20 {
					t.Fatalf("%+v, of %d jobs, does not visit each machine once", job, len(shop.Jobs))
				}
			}
			for _, job := range shop.Jobs {
				dues = append(dues, job.Due.Float()/makespan)
			}
		}
		spread(t, "size", sizes, 1, 7)
		spread(t, "place of the weight in its range", weights, 0, 1)
		spread(t, "time for each part", times, 0.5, 1.5)
		spread(t, "due date over makespan", dues, 0.8*0.7, 0.8*1.3)
	}
}

func TestEachBottleneckJobAloneCanBeOnTime(t *testing.T) {
	for _, job := range (Bottleneck{Jobs: 5, Bottlenecks: 1, TardyFactor: 1}).Draw(rand.New(rand.NewPCG(1, 2))).Jobs {
		if job.Due != job.Work() {
			t.Errorf("due at %v with work %v", job.Due, job.Work())
		}
	}
}
