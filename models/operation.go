package models

import "slices"

// Operation is one step of a job: work on a machine, work on one of several, or a wait.
type Operation struct {
	time    Time
	holding float64
	// options is nil for work on one machine that has no range of its own.
	options *[]Option
	needs
}

// needs is a struct of its own because the compiler keeps only those of up to four fields in registers.
type needs struct {
	machine int32
	family  Family
	atClose AtClose
	wait    bool
}

// Option is one way to run an operation.
type Option struct {
	Machine int
	Time    Time
	// Min and Max, if Ranged, replace the noise by a triangular distribution with Time most likely.
	Min, Max Time
	Ranged   bool
}

// NewOperation returns an operation that is planned to take time on a machine. From its start
// until its job is delivered it adds holding to the job's inventory cost per time unit.
func NewOperation(machine int, time Time, holding float64) Operation {
	return Operation{time: time, holding: holding, needs: needs{machine: int32(machine)}}
}

// NewChoice returns an operation with one or more options, on different machines. It keeps the slice.
func NewChoice(options []Option, holding float64) Operation {
	if len(options) == 1 && !options[0].Ranged {
		return NewOperation(options[0].Machine, options[0].Time, holding)
	}
	return Operation{holding: holding}.among(&options)
}

// among gives the operation some options, and puts it on the shortest.
func (o Operation) among(options *[]Option) Operation {
	o.options = options
	for i, option := range *options {
		if i == 0 || option.Time < o.time {
			o.machine, o.time = int32(option.Machine), option.Time
		}
	}
	return o
}

// NewWait returns a step that needs no machine and runs round the clock. The option's machine is passed over.
func NewWait(length Option, holding float64) Operation {
	length.Machine = 0
	wait := NewChoice([]Option{length}, holding)
	wait.wait = true
	return wait
}

// IsWait reports whether the step needs no machine.
func (o Operation) IsWait() bool { return o.wait }

// Machine returns the index of the machine that runs the operation. Until one of several is
// chosen, that is the first with the shortest time. For a wait it is 0, and means nothing.
func (o Operation) Machine() int { return int(o.machine) }

// Time returns the planned processing time on that machine.
func (o Operation) Time() Time { return o.time }

// Holding returns the inventory cost per time unit that starting the operation adds.
func (o Operation) Holding() float64 { return o.holding }

// Family returns what a unit must be set up for.
func (o Operation) Family() Family { return o.family }

// AtClose says what the operation does when its unit closes.
func (o Operation) AtClose() AtClose { return o.atClose }

// Options returns how many ways there are to run the operation.
func (o Operation) Options() int {
	if o.options == nil {
		return 1
	}
	return len(*o.options)
}

// Option returns one of those ways, in the order in which they are listed.
func (o Operation) Option(i int) Option {
	if o.options == nil {
		return Option{Machine: int(o.machine), Time: o.time}
	}
	return (*o.options)[i]
}

// OptionOn returns the position of the operation's option on a machine, or -1.
func (o Operation) OptionOn(machine int) int {
	for i := range o.Options() {
		if o.Option(i).Machine == machine {
			return i
		}
	}
	return -1
}

// Chosen returns the option on the operation's machine.
func (o Operation) Chosen() Option { return o.Option(o.OptionOn(o.Machine())) }

// On returns the operation with an option chosen.
func (o Operation) On(option int) Operation {
	chosen := o.Option(option)
	o.machine, o.time = int32(chosen.Machine), chosen.Time
	return o
}

// WithTime returns the operation with another processing time. The times of its other options
// change in proportion, and it loses any ranges.
func (o Operation) WithTime(time Time) Operation {
	if o.options == nil {
		o.time = time
		return o
	}
	before := o.time
	return o.MapOptions(func(option Option) Option {
		if option.Time == before || before == 0 {
			return Option{Machine: option.Machine, Time: option.Time + time - before}
		}
		return Option{Machine: option.Machine, Time: option.Time.Scale(float64(time) / float64(before))}
	})
}

// MapOptions returns the operation with each option replaced by change's result, and none chosen.
func (o Operation) MapOptions(change func(Option) Option) Operation {
	if o.Options() == 1 {
		option := change(o.Option(0))
		if o.options, o.machine, o.time = nil, int32(option.Machine), option.Time; option.Ranged {
			o.options = &[]Option{option}
		}
		return o
	}
	options := slices.Clone(*o.options)
	for i := range options {
		options[i] = change(options[i])
	}
	return o.among(&options)
}

// WithFamily returns the operation with a family.
func (o Operation) WithFamily(family Family) Operation {
	o.family = family
	return o
}

// WithAtClose returns the operation with another way to meet a closing.
func (o Operation) WithAtClose(atClose AtClose) Operation {
	o.atClose = atClose
	return o
}

// WithHolding returns the operation with another holding cost.
func (o Operation) WithHolding(holding float64) Operation {
	o.holding = holding
	return o
}
