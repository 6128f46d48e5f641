package planning

import (
	"slices"
	"sort"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// addChanges marks each operation of a plan with how it differs from the earlier schedule.
func (k *keeper) addChanges(plan *results.Plan, schedule *models.Schedule) {
	var tolerance models.Time // dates may have been rounded
	if c := k.shop.Calendar; c != nil {
		tolerance = c.At(c.Start.Add(time.Minute)) - 1
	}
	firstUnits, stayed := k.shop.FirstUnits(), make([][]models.Execution, k.shop.Units())
	lastFrozen := map[int]models.Time{} // by unit: the earlier start of its last frozen operation
	for _, e := range schedule.Operations {
		step, was := &plan.Orders[e.Job].Steps[e.Step], k.was[e.Operation]
		if step.Running {
			continue
		}
		if step.Frozen = e.Step < k.frozen[e.Job]; !step.Frozen && was != nil && was.Start < k.Earlier.Frozen && k.Earlier.Frozen > 0 {
			plan.Kept.Unfrozen++
		}
		switch {
		case was == nil:
			step.Change = results.Added
			continue
		case was.Machine != e.Machine || was.Unit != 0 && firstUnits[e.Machine]+was.Unit-1 != e.Unit:
			step.Change = results.Reassigned
			continue
		case e.Start < was.Start-tolerance:
			step.Change = results.StartsEarlier
		case e.Start > was.Start+tolerance:
			step.Change = results.StartsLater
		}
		if step.Frozen {
			lastFrozen[e.Unit] = was.Start
		} else if last, some := lastFrozen[e.Unit]; some && was.Start < last {
			step.Change = results.Reordered
		} else {
			stayed[e.Unit] = append(stayed[e.Unit], e)
		}
	}
	for _, list := range stayed {
		starts := make([]models.Time, len(list))
		for i, e := range list {
			starts[i] = k.was[e.Operation].Start
		}
		for i, inOrder := range longestInOrder(starts) {
			if !inOrder {
				plan.Orders[list[i].Job].Steps[list[i].Step].Change = results.Reordered
			}
		}
	}
}

// longestInOrder marks a longest subsequence that never decreases. The others are the fewest that must have moved.
func longestInOrder(values []models.Time) []bool {
	var tails []int // by length: where the subsequence with the least last value ends
	previous := slices.Repeat([]int{-1}, len(values))
	for i, value := range values {
		length := sort.Search(len(tails), func(n int) bool { return values[tails[n]] > value })
		if length > 0 {
			previous[i] = tails[length-1]
		}
		if length == len(tails) {
			tails = append(tails, i)
		}
		tails[length] = i
	}
	marks := make([]bool, len(values))
	if len(tails) > 0 {
		for i := tails[len(tails)-1]; i >= 0; i = previous[i] {
			marks[i] = true
		}
	}
	return marks
}
