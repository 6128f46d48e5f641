package models

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Routing describes random jobs: how many operations they have, where, and for how long.
type Routing struct {
	Machines   int
	Operations [2]int // least and most in a job
	Times      [2]int // least and most whole time units
	// Revisits lets a job return to a machine, though never twice in a row.
	Revisits bool
	// Imbalance scales times by machine, evenly from 1 - Imbalance on the first to
	// 1 + Imbalance on the last.
	Imbalance float64
	// Alternatives are the least and most machines that can run an operation, if more than one.
	Alternatives [2]int
	// Families is the number of families, of which each job has one.
	Families int
}

// MeanTime returns the mean time of an operation, over all machines.
func (r *Routing) MeanTime() Time { return Time(r.Times[0]+r.Times[1]) * TimeUnit / 2 }

// TimeFactor returns the factor by which Imbalance scales the times on a machine.
func (r *Routing) TimeFactor(machine int) float64 {
	if r.Machines == 1 {
		return 1
	}
	return 1 + r.Imbalance*(2*float64(machine)/float64(r.Machines-1)-1)
}

// Draw fills the start of ops with a random job's operations and returns how many there are.
// deck holds each machine's index once, in any order; Draw shuffles it in place, so that a job
// costs the same in a shop of any size.
// It gives no alternatives and no families.
func (r *Routing) Draw(source *rand.PCG, deck []int, ops []Operation) int {
	return r.DrawVaried(source, nil, deck, ops, nil)
}

// IsVaried reports whether jobs have alternatives or families.
func (r *Routing) IsVaried() bool { return r.Alternatives[1] > 1 || r.Families > 0 }

// DrawVaried is Draw, and then draws a family and alternatives from a second source, so that those
// leave the routes as they are. Each operation keeps its options in its entry of lists.
func (r *Routing) DrawVaried(source, second *rand.PCG, deck []int, ops []Operation, lists [][]Option) int {
	extra, _ := below(source.Uint64(), r.Operations[1]-r.Operations[0]+1)
	ops = ops[:r.Operations[0]+extra]
	r.deal(source, deck, ops)
	if second != nil {
		r.vary(second, ops, lists)
	} else if r.Imbalance != 0 {
		for i, op := range ops {
			ops[i].time = op.time.Scale(r.TimeFactor(op.Machine()))
		}
	}
	return len(ops)
}

// deal draws each operation's machine and time.
func (r *Routing) deal(source *rand.PCG, deck []int, ops []Operation) {
	least, times, mostSpent, topStep := r.Times[0], r.Times[1]-r.Times[0]+1, len(deck), 1
	// Cards before top are spent. With revisits only the last one drawn is, and it lies at 0.
	if r.Revisits {
		mostSpent, topStep = min(1, len(deck)-1), 0
	}
	clear(ops)
	for i := range ops {
		top, spent := i*topStep, min(i, mostSpent)
		card, rest := below(source.Uint64(), len(deck)-spent)
		time, _ := below(rest, times)
		machine := deck[spent+card]
		deck[top], deck[spent+card] = machine, deck[top]
		ops[i].time, ops[i].machine = Time(least+time)*TimeUnit, int32(machine)
	}
}

// vary gives an operation the same time on each of its machines, but for the imbalance.
func (r *Routing) vary(source *rand.PCG, ops []Operation, lists [][]Option) {
	family, _ := below(source.Uint64(), r.Families)
	least, own := max(1, r.Alternatives[0]), Family(min(family+1, r.Families))
	sizes := max(least, r.Alternatives[1]) - least + 1
	for i := range ops {
		op := &ops[i]
		op.family = own
		extra, random := below(source.Uint64(), sizes)
		first, list := op.Machine(), slices.Grow(lists[i][:0], least+sizes)[:least+extra]
		list[0] = Option{Machine: first, Time: op.time}
		// Floyd's sampling, among the machines that follow the first.
		for k := 1; k < len(list); k++ {
			others := r.Machines - len(list) + k
			var step int
			if step, random = below(random, others); k%2 == 0 {
				random = source.Uint64()
			}
			machine := r.following(first, 1+step)
			for earlier := 1; earlier < k; earlier++ {
				if list[earlier].Machine == machine {
					machine = r.following(first, others)
				}
			}
			list[k] = Option{Machine: machine, Time: op.time}
		}
		if lists[i] = list; len(list) > 1 {
			op.options = &lists[i]
		}
		if r.Imbalance != 0 {
			r.unbalance(op, list)
		}
	}
}

// unbalance scales an operation's time on each of its machines.
func (r *Routing) unbalance(op *Operation, list []Option) {
	for k := range list {
		list[k].Time = op.time.Scale(r.TimeFactor(list[k].Machine))
	}
	if op.time = list[0].Time; op.options != nil {
		*op = op.among(op.options)
	}
}

// following returns the machine so many steps on, round the shop, without a division.
func (r *Routing) following(machine, steps int) int {
	if machine += steps; machine >= r.Machines {
		machine -= r.Machines
	}
	return machine
}

// below turns random bits into a number in [0, n), and returns the bits that it did not use.
// It is on the hot path of dynamic shops, where rand.Rand's interface call shows.
func below(random uint64, n int) (int, uint64) {
	number, rest := bits.Mul64(random, uint64(n))
	return int(number), rest
}

// WorkContent is the due-date rule: release + Factor x the job's total time.
type WorkContent struct {
	Factor    float64
	RoundDown bool // to a whole time unit
}

// Due returns the due date of a job.
func (w WorkContent) Due(release, work Time) Time { return w.DueWithin(nil, release, work) }

// DueWithin is Due with the allowance counted in open time.
func (w WorkContent) DueWithin(hours *Hours, release, work Time) Time {
	due := release + work.Scale(w.Factor)
	if hours != nil {
		due = max(release, hours.Reach(hours.OpenTime(release)+due-release))
	}
	if w.RoundDown {
		due -= due % TimeUnit
	}
	return due
}

// Weights is a rule for job weights: whole and uniform on [Min, Max], or in Tiers of 4, 2 and 1
// for 20%, 60% and 20% of the jobs. The zero value gives every job the weight 1.
type Weights struct {
	Min, Max int
	Tiers    bool
}

// Quantile returns the weight at position u in [0, 1).
func (w Weights) Quantile(u float64) float64 {
	switch {
	case w.Tiers && u < 0.2:
		return 4
	case w.Tiers && u < 0.8:
		return 2
	case w.Tiers || w.Max == 0:
		return 1
	}
	return float64(w.Min + int(u*float64(w.Max-w.Min+1)))
}

// Arrivals is a Poisson stream of random jobs. The first Warmup jobs are not measured, the next
// Measured are, and the stream goes on until those are done.
type Arrivals struct {
	Routing          Routing
	MeanGap          Time
	Warmup, Measured int
	Due              *WorkContent // nil if jobs have no due dates
	Weights          Weights
}
