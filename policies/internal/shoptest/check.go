// Package shoptest is what the tests of all policies share: random shops, a feasibility checker
// and brute force. It repeats the engine's rules on purpose, and uses none of its code.
package shoptest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Check returns the first way in which a static shop's schedule is not feasible. outages are all
// that were fixed in advance, announced or not.
func Check(shop *models.Shop, outages []models.Outage, schedule *models.Schedule) error {
	var machineOf, numberOf []int
	for m, machine := range shop.Machines {
		for u := range machine.Units {
			machineOf, numberOf = append(machineOf, m), append(numberOf, u)
		}
	}
	if len(schedule.Operations) != shop.Operations() {
		return fmt.Errorf("%d operations ran, of %d", len(schedule.Operations), shop.Operations())
	}
	steps, ends := make([]int, len(shop.Jobs)), make([]models.Time, len(shop.Jobs))
	free := make([]models.Time, len(machineOf))
	for _, e := range schedule.Operations {
		job := shop.Jobs[e.Job]
		down := downtimesOf(schedule, e.Unit)
		switch {
		case e.Step != steps[e.Job]:
			return fmt.Errorf("%+v is out of its job's order", e)
		case e.Ready < job.Release || e.Ready < ends[e.Job] || e.Start < e.Ready:
			return fmt.Errorf("%+v starts before it is ready", e)
		case e.Step > 0 && e.Ready != ends[e.Job]:
			return fmt.Errorf("%+v did not join the queue as the step before ended", e)
		case machineOf[e.Unit] != job.Operations[e.Step].Machine() || e.Planned != job.Operations[e.Step].Time():
			return fmt.Errorf("%+v is not the operation that the job lists", e)
		case e.Start < free[e.Unit]:
			return fmt.Errorf("%+v overlaps another on its unit", e)
		case overlap(down, e.Start, e.Start+1) > 0:
			return fmt.Errorf("%+v starts on a unit that is down", e)
		case e.End-e.Start != e.Actual+e.Lost+overlap(down, e.Start, e.End):
			return fmt.Errorf("%+v: work and downtime do not add up", e)
		case e.Actual > 0 && overlap(down, e.End-1, e.End) > 0:
			return fmt.Errorf("%+v ends on a unit that is down", e)
		}
		steps[e.Job]++
		ends[e.Job], free[e.Unit] = e.End, e.End
	}
	makespan := slices.Max(append(free, 0))
	for unit := range machineOf {
		down := downtimesOf(schedule, unit)
		for i := 1; i < len(down); i++ {
			if down[i].Start <= down[i-1].End {
				return fmt.Errorf("downtimes %+v and %+v are not merged", down[i-1], down[i])
			}
		}
		for _, o := range outages {
			if o.Machine != machineOf[unit] || o.Unit != models.AllUnits && o.Unit != numberOf[unit] {
				continue
			}
			for shift := models.Time(0); o.Start+shift < makespan; shift += cmp.Or(o.Every, models.Horizon) {
				if start, end := o.Start+shift, min(o.End+shift, makespan); overlap(down, start, end) != end-start {
					return fmt.Errorf("unit %d is not down from %v to %v", unit, start, end)
				}
			}
		}
	}
	return nil
}

func downtimesOf(schedule *models.Schedule, unit int) []models.Downtime {
	return slices.DeleteFunc(slices.Clone(schedule.Downtimes), func(d models.Downtime) bool { return d.Unit != unit })
}

func overlap(down []models.Downtime, start, end models.Time) (total models.Time) {
	for _, d := range down {
		total += max(0, min(end, d.End)-max(start, d.Start))
	}
	return total
}

// Cost works out an objective from a static shop's schedule, straight from its definition.
func Cost(shop *models.Shop, objective models.Measure, operations []models.Execution) float64 {
	finish := make([]models.Time, len(shop.Jobs))
	for _, e := range operations {
		finish[e.Job] = max(finish[e.Job], e.End)
	}
	var inventory float64
	for _, e := range operations {
		job := shop.Jobs[e.Job]
		inventory += job.Operations[e.Step].Holding() * (max(finish[e.Job], job.Due) - e.Start).Float()
	}
	var sum, most, work, weight float64
	for j, job := range shop.Jobs {
		tardiness := max(0, finish[j]-job.Due).Float()
		work, weight = work+job.Work().Float(), weight+job.Weight
		switch objective {
		case models.Makespan:
			most = max(most, finish[j].Float())
		case models.MaxTardiness:
			most = max(most, tardiness)
		case models.MeanFlowTime:
			sum += (finish[j] - job.Release).Float()
		case models.TardyFraction:
			sum += min(1, 1e9*tardiness)
		case models.TotalTardiness, models.MeanTardiness, models.NormalizedTardiness:
			sum += tardiness
		default:
			sum += job.Weight * tardiness
		}
	}
	switch objective {
	case models.Makespan, models.MaxTardiness:
		return most
	case models.MeanFlowTime, models.MeanTardiness, models.TardyFraction:
		return sum / float64(len(shop.Jobs))
	case models.NormalizedTardiness:
		return sum / work
	case models.MeanWeightedTardiness:
		return sum / weight
	case models.InventoryCost:
		return inventory
	case models.TotalCost:
		return sum + inventory
	default:
		return sum
	}
}
