package sim

import "github.com/shopsim/shopsim/models"

// streams numbers the sub-stream of each job and each machine after its name, so that adding
// one to a shop leaves the others' draws as they were.
type streams struct {
	jobs, machines []int
}

// streamsOf tells equal names apart by their order, since a shop made in Go may leave names empty.
func streamsOf(shop *models.Shop) streams {
	var s streams
	earlier := make(map[string]int, len(shop.Jobs))
	number := func(name string) int {
		earlier[name]++
		return int(Seed(0).For(name).At(earlier[name]))
	}
	for j := range shop.Jobs {
		s.jobs = append(s.jobs, number(shop.Jobs[j].Name))
	}
	clear(earlier)
	for _, m := range shop.Machines {
		s.machines = append(s.machines, number(m.Name))
	}
	return s
}

// jobStream returns a job's sub-stream. A job of a dynamic shop is known by its place in the arrivals.
func (f *Floor) jobStream(index int32) int {
	if f.streams.jobs == nil {
		return int(f.state.jobs[index].rank)
	}
	return f.streams.jobs[index]
}
