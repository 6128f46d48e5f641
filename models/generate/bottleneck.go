package generate

import (
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Bottleneck describes the five-machine test problems of Bollapragada and Sadeh 2004, A.7.
type Bottleneck struct {
	Jobs int
	// Bottlenecks is 1 or 2.
	Bottlenecks int
	// Due dates are uniform on (1 - TardyFactor) M (1 ± DueRange / 2), where M estimates the makespan.
	TardyFactor, DueRange float64
	// CostRatio scales tardiness costs against holding costs.
	CostRatio float64
}

// Draw returns one problem.
func (b Bottleneck) Draw(random *rand.Rand) *models.Shop {
	const machines, main = 5, 0
	between := func(least, most float64) float64 { return least + (most-least)*random.Float64() }
	shop := &models.Shop{Machines: models.NumberedMachines(machines)}
	var meanTime [machines]float64
	for j := range b.Jobs {
		size := float64(1 + random.IntN(7))
		// The bottlenecks are the first machines, and have fixed places in every route.
		route := slices.DeleteFunc(random.Perm(machines), func(m int) bool { return m < b.Bottlenecks })
		if b.Bottlenecks == 1 {
			route = slices.Insert(route, 3, main)
		} else {
			route = append(slices.Insert(route, 1, 1), main)
		}
		job := models.Job{Name: models.JobName(j), Weight: b.CostRatio * between(1, 2*size)}
		for step, machine := range route {
			perPart, holding := between(0.5, 1.5), 0.0
			if machine < b.Bottlenecks {
				perPart = []float64{2, 1.8}[machine]
			}
			if step == 0 {
				holding = size
			}
			job.Operations = append(job.Operations, models.NewOperation(machine, models.TimeOf(size*perPart), holding))
			meanTime[machine] += size * perPart / float64(b.Jobs)
		}
		shop.Jobs = append(shop.Jobs, job)
	}
	makespan := float64(b.Jobs-1) * meanTime[main]
	for _, mean := range meanTime {
		makespan += mean
	}
	for j := range shop.Jobs {
		// Section 2 assumes that each job alone can be on time.
		shop.Jobs[j].Due = max(shop.Jobs[j].Work(), models.TimeOf((1-b.TardyFactor)*makespan*between(1-b.DueRange/2, 1+b.DueRange/2)))
	}
	return shop.InOrderOfUse()
}
