package models

// Measure is one way to judge a run.
type Measure uint8

// The measures.
const (
	Makespan Measure = iota
	MeanFlowTime
	TotalTardiness
	MeanTardiness
	WeightedTardiness
	MaxTardiness
	TardyFraction
	InventoryCost
	TotalCost
	Utilization
	DowntimeFraction
	NormalizedTardiness
	MeanWeightedTardiness
	WeightedFlowTime
	WeightedSystemTime
	SetupTime
)

var measures = [...]struct {
	name       string
	dueDates   bool
	diagnostic bool // describes the shop, and cannot be an objective
}{
	Makespan:              {name: "makespan"},
	MeanFlowTime:          {name: "mean_flow_time"},
	TotalTardiness:        {name: "total_tardiness", dueDates: true},
	MeanTardiness:         {name: "mean_tardiness", dueDates: true},
	WeightedTardiness:     {name: "weighted_tardiness", dueDates: true},
	MaxTardiness:          {name: "max_tardiness", dueDates: true},
	TardyFraction:         {name: "tardy_fraction", dueDates: true},
	InventoryCost:         {name: "inventory_cost"},
	TotalCost:             {name: "total_cost", dueDates: true},
	Utilization:           {name: "utilization", diagnostic: true},
	DowntimeFraction:      {name: "downtime", diagnostic: true},
	NormalizedTardiness:   {name: "normalized_tardiness", dueDates: true},
	MeanWeightedTardiness: {name: "mean_weighted_tardiness", dueDates: true},
	WeightedFlowTime:      {name: "weighted_flow_time", diagnostic: true},
	WeightedSystemTime:    {name: "weighted_system_time", dueDates: true, diagnostic: true},
	SetupTime:             {name: "setup_time", diagnostic: true},
}

// Measures returns all measures in order.
func Measures() []Measure {
	all := make([]Measure, len(measures))
	for i := range all {
		all[i] = Measure(i)
	}
	return all
}

// String returns the name that scenario files and result columns use.
func (m Measure) String() string { return measures[m].name }

// NeedsDueDates reports whether the measure applies only where every job has a due date.
func (m Measure) NeedsDueDates() bool { return measures[m].dueDates }

// IsObjective reports whether a policy can be asked to minimize the measure.
func (m Measure) IsObjective() bool { return !measures[m].diagnostic }
