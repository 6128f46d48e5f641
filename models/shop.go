package models

import (
	"slices"
	"strconv"
)

// NoDue is the due date of a job that has none.
const NoDue = Never

// Machine is a group of identical units that share one queue.
type Machine struct {
	Name  string
	Units int
}

// NumberedMachines returns single machines named M0, M1, ..., as benchmark files number them.
func NumberedMachines(count int) []Machine {
	machines := make([]Machine, count)
	for m := range machines {
		machines[m] = Machine{"M" + strconv.Itoa(m), 1}
	}
	return machines
}

// JobName returns the name of a job that has none of its own: J1, J2, ...
func JobName(index int) string { return "J" + strconv.Itoa(index+1) }

// Job is an order: operations that run one after another.
type Job struct {
	Name       string
	Release    Time
	Due        Time    // NoDue if it has none
	Weight     float64 // cost per time unit of tardiness
	Operations []Operation

	// After lists the jobs that must be finished before this one starts.
	After []int
	// Component marks a job that others wait for and that has no due date of its own. Its Due and
	// Weight follow from those jobs, to guide rules. Its lateness costs nothing.
	Component bool
	// StepsDone counts the steps that were finished before time zero. They are not among the Operations.
	StepsDone int
	// Running says that the first operation, which then has one option, is under way at time zero:
	// set up, with so much Worked. Such jobs take their machine's units in order.
	Running bool
	Worked  Time
	// StepNames are what a table calls its steps, such as 10, 20 and 30, the done ones first. A wait that has no
	// row of its own has an empty name. The list is nil where the steps are known by their positions.
	StepNames []string
}

// Work returns the job's total planned time, with its waits, and each operation at its shortest.
func (j *Job) Work() Time {
	var work Time
	for _, op := range j.Operations {
		work += op.time
	}
	return work
}

// Shop is one instance. A static shop lists its Jobs; a dynamic one has Arrivals instead.
//
// Units are numbered through the shop, machine by machine. The operations of a static shop are
// numbered likewise, job by job.
type Shop struct {
	Name     string
	Machines []Machine
	Jobs     []Job
	Arrivals *Arrivals
	Calendar *Calendar // nil if times are plain numbers

	Hours *WorkingHours // nil if no unit ever closes
	// Seconds is set where some time is a whole second that falls between two ticks.
	Seconds Seconds
	// Families names the families. Setups is nil if changing between them takes no time.
	Families []string
	Setups   *Setups
	// InitialFamilies says, by machine, what its units are set up for at time zero. It may be nil.
	InitialFamilies []Family

	// further are features that no field shows. Tests set one, to stand for a feature that is yet to be written.
	further Features
}

// Units returns the number of units of all machines.
func (s *Shop) Units() int {
	units := 0
	for _, m := range s.Machines {
		units += m.Units
	}
	return units
}

// FirstUnits returns the number of each machine's first unit, and then the number of all units.
func (s *Shop) FirstUnits() []int {
	first := make([]int, len(s.Machines)+1)
	for m, machine := range s.Machines {
		first[m+1] = first[m] + machine.Units
	}
	return first
}

// Operations returns the number of operations of the listed jobs.
func (s *Shop) Operations() int {
	operations := 0
	for i := range s.Jobs {
		operations += len(s.Jobs[i].Operations)
	}
	return operations
}

// MeanTime returns the mean planned time of an operation on a machine.
func (s *Shop) MeanTime() Time {
	if s.Arrivals != nil {
		return s.Arrivals.Routing.MeanTime()
	}
	var work Time
	operations := 0
	for i := range s.Jobs {
		for _, op := range s.Jobs[i].Operations {
			if !op.wait {
				work, operations = work+op.time, operations+1
			}
		}
	}
	return work.Scale(1 / float64(max(1, operations)))
}

// StartFor returns the latest instant that leaves some operations their times x a factor, and a
// margin before that, until a due date. Each counts in its machine's open time.
func (s *Shop) StartFor(operations []Operation, due Time, factor float64, margin Time) Time {
	var later Time
	for step, op := range slices.Backward(operations) {
		// Scaling the sums keeps roundings from adding up.
		lead := (later + op.time).Scale(factor) - later.Scale(factor)
		if later += op.time; step == 0 {
			lead += margin
		}
		var hours *Hours
		if !op.wait {
			hours = s.Hours.Machine(op.Machine())
		}
		due = max(-Horizon, min(due, hours.Leave(hours.OpenTime(due)-lead)))
	}
	return due
}

// HasDueDates reports whether every job has a due date.
func (s *Shop) HasDueDates() bool {
	if s.Arrivals != nil {
		return s.Arrivals.Due != nil
	}
	for i := range s.Jobs {
		if s.Jobs[i].Due == NoDue {
			return false
		}
	}
	return true
}

// MapOperations returns a copy of the shop in which each operation is replaced by change's result.
func (s *Shop) MapOperations(change func(Operation) Operation) *Shop {
	changed := *s
	changed.Machines = append([]Machine(nil), s.Machines...)
	changed.Jobs = append([]Job(nil), s.Jobs...)
	all := make([]Operation, 0, s.Operations())
	for i := range changed.Jobs {
		first := len(all)
		for _, op := range s.Jobs[i].Operations {
			all = append(all, change(op))
		}
		changed.Jobs[i].Operations = all[first:len(all):len(all)]
	}
	return &changed
}

// InOrderOfUse returns a copy of a static shop that lists machines in order of first use, which
// is the order in which they choose. Machines that no job uses are left out. The shop must not
// have hours, setups or initial families yet.
func (s *Shop) InOrderOfUse() *Shop {
	ordered := s.MapOperations(func(op Operation) Operation { return op })
	ordered.OrderByUse()
	return ordered
}

// OrderByUse does the same in place. The jobs' operations must be the shop's own.
func (s *Shop) OrderByUse() {
	var used []Machine
	position := make([]int, len(s.Machines)) // from 1; 0 until first used
	renumber := func(machine int) int {
		if position[machine] == 0 {
			used = append(used, s.Machines[machine])
			position[machine] = len(used)
		}
		return position[machine] - 1
	}
	for j := range s.Jobs {
		for i := range s.Jobs[j].Operations {
			switch op := &s.Jobs[j].Operations[i]; {
			case op.wait:
			case op.options == nil:
				op.machine = int32(renumber(op.Machine()))
			default:
				*op = op.MapOptions(func(option Option) Option {
					option.Machine = renumber(option.Machine)
					return option
				})
			}
		}
	}
	s.Machines = used
}
