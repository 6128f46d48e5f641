package generate

import (
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
)

// AutomotiveOperations is the number of operations in an [Automotive] shop.
const AutomotiveOperations = 93

// Automotive returns a look-alike of the factory in Maddox and Birge 1996, section 3.1, whose data
// are not published: 15 jobs on 14 machines, of which four have 3, 3, 4 and 6 units. Times are
// minutes, in half hours up to five hours. Jobs have weight 1 and no due dates.
func Automotive(random *rand.Rand) *models.Shop {
	const jobs = 15
	shop := &models.Shop{Machines: models.NumberedMachines(14)}
	for m, units := range []int{6, 4, 3, 3} {
		shop.Machines[m].Units = units
	}
	// Each machine gets one operation, and the rest fall at random. That crowds the single ones about
	// as in the factory: ATC's mean tardiness is like the paper's when due dates are twice the work.
	deck := random.Perm(len(shop.Machines))
	for len(deck) < AutomotiveOperations {
		deck = append(deck, random.IntN(len(shop.Machines)))
	}
	random.Shuffle(len(deck), func(i, j int) { deck[i], deck[j] = deck[j], deck[i] })
	for j := range jobs {
		shop.Jobs = append(shop.Jobs, models.Job{Name: models.JobName(j), Due: models.NoDue, Weight: 1})
	}
	for i, machine := range deck {
		job := &shop.Jobs[i%jobs]
		job.Operations = append(job.Operations, models.NewOperation(machine, models.TimeOf(float64(30*(1+random.IntN(10)))), 0))
	}
	return shop.InOrderOfUse()
}
