package floorsearch

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/sim"
)

// shape is what a list must respect: the steps that are left, where they can run, and their order along routes.
type shape struct {
	left            []int
	steps           []step // by the floor's numbers
	machines        []Units
	hasAlternatives bool
	units           int
	// ends has, by job, the last steps that are left of it, or else of the jobs that it waits for.
	ends [][]int
}

type step struct {
	models.Operation
	job           int
	isLeft        bool
	before, after []int
}

func (sh *shape) load(s *sim.State) {
	shop := s.Problem().Shop
	for _, machine := range shop.Machines[len(sh.machines):] {
		sh.machines, sh.units = append(sh.machines, Units{sh.units, sh.units + machine.Units}), sh.units+machine.Units
	}
	sh.hasAlternatives = false
	for _, op := range sh.left {
		sh.steps[op].isLeft = false
	}
	sh.left, sh.ends = sh.left[:0], buffer.Resized(sh.ends, s.Jobs())
	clear(sh.ends)
	for index := range s.Jobs() {
		sh.add(s, index)
	}
}

// add adds the steps that are left of a job, after those of the jobs that it waits for. It returns its ends.
func (sh *shape) add(s *sim.State, index int) []int {
	job := s.Job(index)
	if sh.ends[index] != nil || job.Status == sim.Done {
		return sh.ends[index]
	}
	ends := []int{}
	if listed := s.Problem().Shop.Jobs; listed != nil {
		for _, before := range listed[index].After {
			ends = append(ends, sh.add(s, before)...)
		}
	}
	if job.Status == sim.Started || job.Status == sim.Delayed {
		job.Step++
	}
	for op := job.First + job.Step; op < job.First+len(job.Operations); op++ {
		for len(sh.steps) <= op {
			sh.steps = append(sh.steps, step{})
		}
		sh.steps[op] = step{Operation: job.Operations[op-job.First], job: index, isLeft: true, before: ends}
		for _, before := range ends {
			sh.steps[before].after = append(sh.steps[before].after, op)
		}
		sh.hasAlternatives = sh.hasAlternatives || sh.steps[op].Options() > 1
		sh.left, ends = append(sh.left, op), []int{op}
	}
	sh.ends[index] = ends
	return ends
}

func (sh *shape) isLeft(op int) bool { return op < len(sh.steps) && sh.steps[op].isLeft }

// advance moves the operations that a step waits for ahead of a priority. Waits have none of their own.
func (sh *shape) advance(list List, op int, priority models.Time) {
	for _, before := range sh.steps[op].before {
		if sh.steps[before].IsWait() {
			sh.advance(list, before, priority)
		} else if list[before].Priority >= priority {
			list[before].Priority = priority - 1
			sh.advance(list, before, priority-1)
		}
	}
}

// postpone moves the operations that wait for a step behind a priority.
func (sh *shape) postpone(list List, op int, priority models.Time) {
	for _, after := range sh.steps[op].after {
		if sh.steps[after].IsWait() {
			sh.postpone(list, after, priority)
		} else if list[after].Priority <= priority {
			list[after].Priority = priority + 1
			sh.postpone(list, after, priority+1)
		}
	}
}

// prioritize gives an operation a priority, and keeps priorities rising along its route. So no list can deadlock.
func (sh *shape) prioritize(list List, op int, priority models.Time) {
	if !sh.steps[op].IsWait() {
		list[op].Priority = priority
		sh.advance(list, op, priority)
		sh.postpone(list, op, priority)
	}
}
