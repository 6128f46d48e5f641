package spec

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// MatchJobs returns, for each of an instance's jobs, the position of the one with its name in another, or -1.
func (i *Instance) MatchJobs(other *Instance) []int {
	positions := make(map[string]int, len(other.Shop.Jobs))
	for j := range other.Shop.Jobs {
		positions[other.Shop.Jobs[j].Name] = j + 1
	}
	matches := make([]int, len(i.Shop.Jobs))
	for j := range matches {
		matches[j] = positions[i.Shop.Jobs[j].Name] - 1
	}
	return matches
}

// SharesDraws reports whether two instances meet the same futures. Random arrivals must come at the same times.
func (i *Instance) SharesDraws(other *Instance) bool {
	a, b := i.Shop.Arrivals, other.Shop.Arrivals
	return i.Seed == other.Seed && (a == nil) == (b == nil) && (a == nil || a.MeanGap == b.MeanGap)
}

// SharesOrders reports whether two instances are versions of one order book: at least half the
// operations of the smaller are in the other, in the same job and with the same time on some machine.
// Names alone would not tell, since many files call their jobs 1, 2 and 3.
func (i *Instance) SharesOrders(other *Instance) bool {
	shared := 0
	for j, match := range i.MatchJobs(other) {
		if match < 0 {
			continue
		}
		own, theirs := i.Shop.Jobs[j].Operations, other.Shop.Jobs[match].Operations
		for step := range min(len(own), len(theirs)) {
			if i.sameWork(own[step], other, theirs[step]) {
				shared++
			}
		}
	}
	return 2*shared >= min(i.Shop.Operations(), other.Shop.Operations())
}

func (i *Instance) sameWork(op models.Operation, other *Instance, theirs models.Operation) bool {
	if op.IsWait() || theirs.IsWait() {
		return op.IsWait() == theirs.IsWait() && op.Time() == theirs.Time()
	}
	for n := range op.Options() {
		option := op.Option(n)
		if machine, has := other.machines[i.Shop.Machines[option.Machine].Name]; has {
			if at := theirs.OptionOn(machine); at >= 0 && theirs.Option(at).Time == option.Time {
				return true
			}
		}
	}
	return false
}

// SideEffects tells of what a change to a shop changes unasked, through values that follow the shop.
func (s *Settings) SideEffects(before, after *Instance) (effects []string) {
	if before.meanTime != after.meanTime {
		follows := func(f failureModel) bool { return !f.hasMTTR && (f.downtime > 0 || f.Up.Mean > 0) }
		if slices.ContainsFunc(after.Shop.Machines, func(m models.Machine) bool { return follows(s.failures.of(m.Name)) }) {
			effects = append(effects, "the breakdowns, since repairs take the mean operation time; set failures.mttr")
		}
		if s.noise.onMeanTime && !s.noise.IsZero() {
			effects = append(effects, "the noise, since it follows the mean operation time; set noise.scale to a number")
		}
	}
	var dueDates, weights bool
	for j, match := range after.MatchJobs(before) {
		if job := &after.Shop.Jobs[j]; match >= 0 && !job.Component {
			dueDates = dueDates || job.Due != before.Shop.Jobs[match].Due
			weights = weights || job.Weight != before.Shop.Jobs[match].Weight
		}
	}
	if dueDates && min(before.gaps.dueDates, after.gaps.dueDates) > 0 {
		effects = append(effects, "due dates, and [shop.due_dates] makes those up from the shop; give each order its own")
	}
	if weights && after.tiered && min(before.gaps.weights, after.gaps.weights) > 0 {
		effects = append(effects, "weights, and tiers go by an order's place in the list; give each order its own")
	}
	return effects
}

// ShorterWeek returns a machine that is open for less of the week than in another instance, or "".
func (i *Instance) ShorterWeek(other *Instance) string {
	for m, machine := range i.Shop.Machines {
		if before, has := other.machines[machine.Name]; has && i.Shop.Hours.Machine(m).Share() < other.Shop.Hours.Machine(before).Share() {
			return machine.Name
		}
	}
	return ""
}
