package models

import "strconv"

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

// Operation is one step of a job. Where it runs and for how long are read through methods, so
// that setups and alternative machines can be added behind them.
type Operation struct {
	machine int
	time    Time
	holding float64
}

// NewOperation returns an operation that is planned to take time on a machine. From its start
// until its job is delivered it adds holding to the job's inventory cost per time unit.
func NewOperation(machine int, time Time, holding float64) Operation {
	return Operation{machine, time, holding}
}

// Machine returns the index of the machine that runs the operation.
func (o Operation) Machine() int { return o.machine }

// Time returns the planned processing time.
func (o Operation) Time() Time { return o.time }

// Holding returns the inventory cost per time unit that starting the operation adds.
func (o Operation) Holding() float64 { return o.holding }

// WithTime returns the operation with another processing time.
func (o Operation) WithTime(time Time) Operation {
	o.time = time
	return o
}

// Job is an order: operations that run one after another.
type Job struct {
	Name       string
	Release    Time
	Due        Time    // NoDue if it has none
	Weight     float64 // cost per time unit of tardiness
	Operations []Operation
}

// Work returns the job's total planned time.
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
}

// Units returns the number of units of all machines.
func (s *Shop) Units() int {
	units := 0
	for _, m := range s.Machines {
		units += m.Units
	}
	return units
}

// Operations returns the number of operations of the listed jobs.
func (s *Shop) Operations() int {
	operations := 0
	for i := range s.Jobs {
		operations += len(s.Jobs[i].Operations)
	}
	return operations
}

// MeanTime returns the mean planned time of an operation.
func (s *Shop) MeanTime() Time {
	if s.Arrivals != nil {
		return s.Arrivals.Routing.MeanTime()
	}
	var work Time
	for i := range s.Jobs {
		work += s.Jobs[i].Work()
	}
	return work.Scale(1 / float64(max(1, s.Operations())))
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
// is the order in which they choose. Machines that no job uses are left out.
func (s *Shop) InOrderOfUse() *Shop {
	var used []Machine
	position := make([]int, len(s.Machines)) // from 1; 0 until first used
	ordered := s.MapOperations(func(op Operation) Operation {
		if position[op.machine] == 0 {
			used = append(used, s.Machines[op.machine])
			position[op.machine] = len(used)
		}
		op.machine = position[op.machine] - 1
		return op
	})
	ordered.Machines = used
	return ordered
}
