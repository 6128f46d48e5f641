package shoptest

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Steps returns all that ran in a schedule, waits included.
func Steps(schedule *models.Schedule) []models.Execution {
	return slices.Concat(schedule.Operations, schedule.Waits)
}

// Cost works out an objective from a static shop's [Steps], straight from its definition.
func Cost(shop *models.Shop, objective models.Measure, operations []models.Execution) float64 {
	finish := make([]models.Time, len(shop.Jobs))
	for _, e := range operations {
		finish[e.Job] = max(finish[e.Job], e.End)
	}
	var inventory float64
	for _, e := range operations {
		job := shop.Jobs[e.Job]
		delivered := max(finish[e.Job], job.Due)
		if job.Component {
			delivered = finish[e.Job]
		}
		inventory += job.Operations[e.Step].Holding() * (delivered - e.Start).Float()
	}
	var sum, most, work, weight, orders float64
	for j, job := range shop.Jobs {
		tardiness := max(0, finish[j]-job.Due).Float()
		if work += job.Work().Float(); job.Component {
			tardiness = 0
		} else {
			weight, orders = weight+job.Weight, orders+1
		}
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
	case models.MeanFlowTime:
		return sum / float64(len(shop.Jobs))
	case models.MeanTardiness, models.TardyFraction:
		return sum / orders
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
