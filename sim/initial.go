package sim

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// InitialState returns a problem's state at time zero, before any job is released.
func InitialState(problem *Problem) *State {
	shop := problem.Shop
	s := &State{
		problem:  problem,
		has:      shop.Features(),
		ctx:      context.Background(),
		tables:   models.UnitTimetables(shop, problem.Outages),
		meanTime: shop.MeanTime(),
		jobs:     make([]job, len(shop.Jobs)),
		ops:      make([]models.Operation, 0, shop.Operations()),
	}
	s.addMachines()
	s.addCursors()
	s.addJobs()
	return s
}

func (s *State) addMachines() {
	shop := s.problem.Shop
	for number, listed := range shop.Machines {
		first, units := int32(len(s.units)), int32(listed.Units)
		m := machine{number: int32(number), first: first, last: first + units, free: units}
		for _, table := range s.tables[m.first:m.last] {
			u := unit{machine: int32(number), job: idle}
			if shop.InitialFamilies != nil {
				u.family = shop.InitialFamilies[number]
			}
			s.units, m.stops = append(s.units, u), m.stops || table.Hours != nil || !table.Stops.IsZero()
		}
		s.machines = append(s.machines, m)
	}
}

func (s *State) addJobs() {
	shop := s.problem.Shop
	hours := commonHours(shop)
	byRelease, released := make([]int, len(shop.Jobs)), make([]models.Time, len(shop.Jobs))
	for index := range shop.Jobs {
		listed, first := &shop.Jobs[index], int32(len(s.ops))
		s.ops = append(s.ops, listed.Operations...)
		work := listed.Work()
		s.jobs[index] = job{
			Release: listed.Release, Due: listed.Due, Work: work, Weight: listed.Weight,
			work: work, left: work, first: first, op: first, last: int32(len(s.ops)),
			status: Unreleased, measured: true, component: listed.Component,
		}
		if len(listed.After) > 0 {
			s.jobs[index].entry = models.Never
		}
		if listed.Running {
			s.takeUp(int32(index), listed.Worked)
		}
		byRelease[index], released[index] = index, hours.OpenTime(listed.Release)
	}
	slices.SortStableFunc(byRelease, func(a, b int) int { return cmp.Compare(released[a], released[b]) })
	for rank, index := range byRelease {
		s.jobs[index].rank = int32(rank)
	}
}

// takeUp makes a job's first step one that is under way. A job for which no unit is left queues as any other.
func (s *State) takeUp(index int32, worked models.Time) {
	j := &s.jobs[index]
	op := s.ops[j.op]
	if op.IsWait() {
		j.readyAt = -worked
		s.beginWait(index)
		return
	}
	m := &s.machines[op.Machine()]
	if m.free == 0 {
		return
	}
	j.status, j.unit = Started, m.last-m.free
	s.addHolding(j)
	u := &s.units[j.unit]
	u.job, u.worked, u.family, u.unattended = index, worked, cmp.Or(op.Family(), u.family), op.AtClose() != models.Pause
	m.free--
}
