// Package generate makes random instances. The same random stream gives the same instance.
package generate

import (
	"math/rand/v2"
	"slices"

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
	shop.Jobs = make([]models.Job, jobs)
	// Routes share an array. It is a little longer than their mean total, and grows if that is too short.
	mean := jobs * (routing.Operations[0] + routing.Operations[1]) / 2
	all := make([]models.Operation, 0, min(jobs*routing.Operations[1], mean+mean/32))
	for j := range jobs {
		var lists [][]models.Option
		if second != nil {
			lists = make([][]models.Option, len(buffer))
		}
		first := len(all)
		all = append(all, buffer[:routing.DrawVaried(source, second, deck, buffer, lists)]...)
		shop.Jobs[j] = models.Job{Name: models.JobName(j), Due: models.NoDue, Weight: 1, Operations: slices.Clip(all[first:])}
	}
	shop.OrderByUse()
	return shop
}
