package sim

import "github.com/shopsim/shopsim/models"

// streams numbers the sub-stream of each job and each machine after its name, so that adding
// one to a shop leaves the others' draws as they were.
type streams struct {
	jobs     []jobStream
	machines []int
}

type jobStream struct {
	number int
	// stepsDone keeps a step's draw the same when those before it are marked as done.
	stepsDone int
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
		s.jobs = append(s.jobs, jobStream{number(shop.Jobs[j].Name), shop.Jobs[j].StepsDone})
	}
	clear(earlier)
	for _, m := range shop.Machines {
		s.machines = append(s.machines, number(m.Name))
	}
	return s
}

// ofStep returns the sub-stream of a job's operation. A job of a dynamic shop is known by its place in the arrivals.
func (st *streams) ofStep(times Seed, s *State, index, op int32) Seed {
	j := &s.jobs[index]
	own := jobStream{number: int(j.rank)}
	if st.jobs != nil {
		own = st.jobs[index]
	}
	return times.At(own.number).At(own.stepsDone + int(op-j.first))
}
