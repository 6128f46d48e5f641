// Package generate makes random instances. The same random stream gives the same instance.
package generate

import (
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
)

// Random returns a static shop whose jobs are all released at time zero, with weight 1 and
// without due dates.
func Random(routing models.Routing, jobs int, random *rand.Rand) *models.Shop {
	shop := &models.Shop{Machines: models.NumberedMachines(routing.Machines)}
	source, deck := rand.NewPCG(random.Uint64(), random.Uint64()), random.Perm(routing.Machines)
	buffer := make([]models.Operation, routing.Operations[1])
	var second *rand.PCG
	if routing.IsVaried() {
		second = rand.NewPCG(random.Uint64(), random.Uint64())
	}
	shop.Families = models.NumberedFamilies(routing.Families)
	for j := range jobs {
		var lists [][]models.Option
		if second != nil {
			lists = make([][]models.Option, len(buffer))
		}
		ops := append([]models.Operation(nil), buffer[:routing.DrawVaried(source, second, deck, buffer, lists)]...)
		shop.Jobs = append(shop.Jobs, models.Job{Name: models.JobName(j), Due: models.NoDue, Weight: 1, Operations: ops})
	}
	return shop.InOrderOfUse()
}
