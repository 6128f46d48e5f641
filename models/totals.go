package models

import "math"

// Delivery is a finished job, as the measures see it.
type Delivery struct {
	Release, Due  Time
	Start, Finish Time // of its first and its last operation
	Work          Time // planned
	Weight        float64
	// Holding is the inventory cost per time unit once all operations have started, and
	// FirstHolding that of the first alone.
	Holding, FirstHolding float64
	// Deferred sums each operation's holding rate x the time from Start to its own start.
	Deferred float64
}

// Totals adds up a run. Times are summed in ticks, so that whole and decimal inputs stay exact.
type Totals struct {
	jobs, components, tardy, undated int
	makespan, maxTardiness           Time
	flow, work, tardiness            float64
	weight, weightedTardiness        float64
	inventory                        float64
	holding, heldFlow, heldInSystem  float64
	setups                           Time
	capacity, busy, down             float64
	endless                          bool
}

// Add counts a finished job.
func (t *Totals) Add(d *Delivery) {
	tardiness := max(0, d.Finish-d.Due)
	delivered := max(d.Finish, d.Due)
	if d.Due == NoDue {
		t.undated++
		delivered = d.Finish
	}
	t.jobs++
	t.tardy += int(min(tardiness, 1))
	t.makespan = max(t.makespan, d.Finish)
	t.maxTardiness = max(t.maxTardiness, tardiness)
	t.flow += float64(d.Finish - d.Release)
	t.work += float64(d.Work)
	t.tardiness += float64(tardiness)
	t.weight += d.Weight
	t.weightedTardiness += d.Weight * float64(tardiness)
	t.inventory += d.Holding*float64(delivered-d.Start) - d.Deferred
	t.holding += d.FirstHolding
	t.heldFlow += d.FirstHolding * float64(d.Finish-d.Start)
	t.heldInSystem += d.FirstHolding * float64(delivered-d.Start)
}

// AddComponent counts a finished job whose lateness costs nothing.
func (t *Totals) AddComponent(d Delivery) {
	d.Due, d.Weight = d.Finish, 0
	t.components++
	t.Add(&d)
}

// AddSetup counts a setup.
func (t *Totals) AddSetup(length Time, seconds Seconds) {
	t.setups = min(seconds.Add(t.setups, length), Horizon)
}

// AddUnit counts a unit that was open for a span, of which it worked busy and was down for down.
func (t *Totals) AddUnit(span, busy, down Time) {
	t.capacity += float64(span)
	t.busy += float64(busy)
	t.down += float64(down)
}

// MarkEndless says that jobs keep arriving, so that there is no makespan.
func (t *Totals) MarkEndless() { t.endless = true }

// Value returns a measure in the user's units, or NaN where it does not apply.
func (t *Totals) Value(m Measure) float64 {
	if m.NeedsDueDates() && t.undated > 0 || m == Makespan && t.endless {
		return math.NaN()
	}
	const unit = float64(TimeUnit)
	jobs, orders := float64(t.jobs), float64(t.jobs-t.components)
	switch m {
	case Makespan:
		return t.makespan.Float()
	case MeanFlowTime:
		return share(t.flow, jobs*unit)
	case TotalTardiness:
		return t.tardiness / unit
	case MeanTardiness:
		return share(t.tardiness, orders*unit)
	case WeightedTardiness:
		return t.weightedTardiness / unit
	case MaxTardiness:
		return t.maxTardiness.Float()
	case TardyFraction:
		return share(float64(t.tardy), orders)
	case InventoryCost:
		return t.inventory / unit
	case TotalCost:
		return (t.weightedTardiness + t.inventory) / unit
	case Utilization:
		return share(t.busy, t.capacity)
	case DowntimeFraction:
		return share(t.down, t.capacity)
	case NormalizedTardiness:
		return share(t.tardiness, t.work)
	case MeanWeightedTardiness:
		return share(t.weightedTardiness, t.weight*unit)
	case SetupTime:
		return t.setups.Float()
	case WeightedFlowTime:
		return share(t.heldFlow, t.holding*unit)
	case WeightedSystemTime:
		return share(t.heldInSystem, t.holding*unit)
	}
	return math.NaN()
}

func share(part, whole float64) float64 {
	if whole == 0 {
		return math.NaN()
	}
	return part / whole
}
