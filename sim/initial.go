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
		ctx:      context.Background(),
		tables:   models.UnitTimetables(shop, problem.Outages),
		meanTime: shop.MeanTime(),
		jobs:     make([]job, len(shop.Jobs)),
		ops:      make([]models.Operation, 0, shop.Operations()),
	}
	done := slices.ContainsFunc(shop.Jobs, func(j models.Job) bool { return j.StepsDone > 0 })
	features := shop.Features()
	s.walksRoutes = !shop.Seconds.IsZero() || shop.Hours != nil && features&models.Waits != 0
	if features != models.Basics || !shop.Seconds.IsZero() || hasFamilies(shop) || done {
		s.details = make([]jobDetail, len(shop.Jobs))
	}
	s.addMachines()
	s.addJobs()
	return s
}

func hasFamilies(shop *models.Shop) bool { return shop.Families != nil || shop.Setups != nil }

func (s *State) addMachines() {
	shop, cursors := s.problem.Shop, map[*models.Hours]int{}
	cursorOf := func(hours *models.Hours) int {
		if _, known := cursors[hours]; !known && shop.Hours != nil {
			cursors[hours] = len(s.cursors)
			s.cursors = append(s.cursors, cursor{hours: hours, seconds: cmp.Or(shop.Seconds, hours.Seconds())})
		}
		return cursors[hours]
	}
	for number, listed := range shop.Machines {
		first, units := int32(len(s.units)), int32(listed.Units)
		m := machine{number: int32(number), first: first, last: first + units, free: units, cursor: int32(cursorOf(shop.Hours.Machine(number)))}
		for _, table := range s.tables[m.first:m.last] {
			u := unit{machine: int32(number), job: idle, cursor: uint16(cursorOf(table.Hours)), timed: table.Hours != nil || !table.Seconds.IsZero()}
			if shop.InitialFamilies != nil {
				u.family = shop.InitialFamilies[number]
			}
			s.units = append(s.units, u)
			m.timetabled = m.timetabled || table.Hours != nil || units > 1 && !table.Stops.IsZero()
		}
		if units == 1 && !m.timetabled {
			m.plainUntil, m.regular = models.Never, s.tables[first].IsZero()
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
		s.delay(index, -worked)
		return
	}
	m := &s.machines[op.Machine()]
	if m.free == 0 {
		return
	}
	j.status, j.machine, j.unit = Started, int32(op.Machine()), m.last-m.free
	s.addHolding(j)
	u := &s.units[j.unit]
	u.job, u.worked, u.family, u.unattended = index, worked, cmp.Or(op.Family(), u.family), op.AtClose() != models.Pause
	m.free--
}
