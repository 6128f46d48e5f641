package external_test

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/external/program"
	"github.com/shopsim/shopsim/policies/internal/external/protocol"
	"github.com/shopsim/shopsim/policies/testdata/cputime"
	"github.com/shopsim/shopsim/sim"
)

// dynamicShop has a load of 85% at any number of machines, and so queues of the same length.
func dynamicShop(machines, jobs int) *sim.Problem {
	return &sim.Problem{Objective: models.MeanTardiness, Shop: &models.Shop{
		Machines: models.NumberedMachines(machines),
		Arrivals: &models.Arrivals{
			Routing: models.Routing{Machines: machines, Operations: [2]int{10, 10}, Times: [2]int{1, 49}},
			MeanGap: models.TimeOf(250 / 0.85 / float64(machines)), Measured: jobs, Due: &models.WorkContent{Factor: 4},
		},
	}}
}

// orderBook lists its jobs, which are released one after another.
func orderBook(jobs int) *sim.Problem {
	problem := dynamicShop(10, jobs)
	shop, random := problem.Shop, sim.NewSeed(1).Rand()
	for j := range jobs {
		job := models.Job{Release: shop.Arrivals.MeanGap * models.Time(j), Weight: 1}
		for _, machine := range random.Perm(10) {
			job.Operations = append(job.Operations, models.NewOperation(machine, models.TimeOf(float64(1+random.IntN(49))), 0))
		}
		job.Due = job.Release + 4*job.Work()
		shop.Jobs = append(shop.Jobs, job)
	}
	shop.Arrivals = nil
	return problem
}

// The rate is of both processes together, so it is for one core under taskset.
func benchmarkDecisions(b *testing.B, rule string, problem *sim.Problem) {
	ctx, stop := program.Allow(b.Context(), nil)
	policy, floor := pythonPolicy(b, rule, protocol.Options{}), sim.NewFloor(problem, sim.Options{})
	decisions, before := 0, cputime.Used()
	// The clock starts when Python has, but the processor time includes its start.
	if err := sim.NewFloor(orderBook(1), sim.Options{}).Run(ctx, policy.Controller(nil, nil), sim.Future{}); err != nil {
		b.Fatal(err)
	}
	for replication := 0; b.Loop(); replication++ {
		if err := floor.Run(ctx, policy.Controller(problem, nil), sim.Sample(sim.NewSeed(1).At(replication))); err != nil {
			b.Fatal(err)
		}
		decisions += floor.Operations()
	}
	stop()
	b.ReportMetric(float64(decisions)/b.Elapsed().Seconds(), "decisions/s")
	if used := cputime.Used() - before; used > time.Millisecond {
		b.ReportMetric(float64(decisions)/used.Seconds(), "decisions/cpu-s")
	}
}

func BenchmarkPython(b *testing.B) {
	b.Run("spt", func(b *testing.B) { benchmarkDecisions(b, sptInPython, dynamicShop(10, 2500)) })
	b.Run("atc", func(b *testing.B) { benchmarkDecisions(b, atcInPython(b), dynamicShop(10, 2500)) })
}

func BenchmarkShopSize(b *testing.B) {
	for _, machines := range []int{10, 100, 1000} {
		b.Run(fmt.Sprint("machines=", machines), func(b *testing.B) { benchmarkDecisions(b, sptInPython, dynamicShop(machines, 15_000)) })
	}
	for _, jobs := range []int{1000, 10_000} {
		b.Run(fmt.Sprint("jobs=", jobs), func(b *testing.B) { benchmarkDecisions(b, sptInPython, orderBook(jobs)) })
	}
}

func TestAQuestionApartFromItsQueueIsNoLongerInALargerShop(t *testing.T) {
	meanLength := func(problem *sim.Problem) float64 {
		questions, length := 0, 0
		converse(t, problem, protocol.Options{}, sim.Options{}, sim.Sample(1), func(lines []byte) string {
			if beforeQueue, _, _ := bytes.Cut(lines, []byte(`"queue":`)); questions > 0 {
				length += len(beforeQueue)
			}
			questions++
			return `{"start": 0}`
		})
		return float64(length) / float64(questions)
	}
	for name, sizes := range map[string][2]*sim.Problem{"machines": {dynamicShop(10, 100), dynamicShop(300, 100)}, "jobs": {orderBook(20), orderBook(400)}} {
		// Larger numbers have more digits.
		if small, large := meanLength(sizes[0]), meanLength(sizes[1]); large > 1.25*small {
			t.Errorf("with more %s a question has %.0f bytes in place of %.0f", name, large, small)
		}
	}
}
