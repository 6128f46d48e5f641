package sim

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// streams numbers the sub-stream of each job and each machine after its name, so that adding
// one to a shop leaves the others' draws as they were.
type streams struct {
	jobs     []jobStream
	machines []int
}

type jobStream struct {
	number int
	// offset turns an operation's number into its step's. Counting the steps that are marked as done keeps the others' draws.
	offset int
}

// streamsOf tells equal names apart by their order, since a shop made in Go may leave names empty.
func streamsOf(shop *models.Shop) streams {
	var s streams
	earlier := make(map[string]int, len(shop.Jobs))
	number := func(name string) int {
		earlier[name]++
		return int(Seed(0).For(name).At(earlier[name]))
	}
	first := 0
	s.jobs = slices.Grow(s.jobs, len(shop.Jobs))
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		s.jobs, first = append(s.jobs, jobStream{number(job.Name), job.StepsDone - first}), first+len(job.Operations)
	}
	clear(earlier)
	for _, m := range shop.Machines {
		s.machines = append(s.machines, number(m.Name))
	}
	return s
}

// ofStep returns the sub-stream of a job's operation. A job of a dynamic shop is known by its place in the arrivals.
func (st *streams) ofStep(times Seed, s *State, index, op int32) Seed {
	if st.jobs == nil {
		return times.At(int(s.jobs[index].rank)).At(int(op - s.jobs[index].first))
	}
	return times.At(st.jobs[index].number).At(st.jobs[index].offset + int(op))
}
