// Package reward spreads a run's objective over its decisions.
//
// A ledger follows the cost that the run has incurred so far: a late job is charged while it is
// late, not when it is finished. A reward is minus the cost since the last one. The last reward
// settles the difference from the objective, which is only rounding unless the objective divides
// by the weight or the work of jobs that arrive at random.
package reward

import (
	"cmp"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/heap"
	"github.com/shopsim/shopsim/sim"
)

// Ledger follows one run. Each step costs the same in a shop of any size. A nil ledger does nothing.
type Ledger struct {
	problem *sim.Problem
	// divisor turns the sum of the jobs' costs into the objective.
	divisor  float64
	accounts []account // by job index
	pending  heap.Heap[charge]
	now      models.Time
	// cost is what has been incurred up to now, and rate how fast that grows, both before the divisor.
	cost, rate float64
	// paid is the part of the objective that rewards have covered.
	paid  float64
	asked bool
}

type account struct {
	serial          int
	open, component bool
	// These are its parts of the ledger's rate: for time that passes, and for inventory.
	rate, holding float64
}

// charge begins if its job is unfinished after an instant.
type charge struct {
	from          models.Time
	index, serial int
	once, rate    float64
}

// Begin opens the ledger at time zero.
func (l *Ledger) Begin(s *sim.State) {
	if l == nil {
		return
	}
	*l = Ledger{problem: s.Problem(), divisor: divisorOf(s.Problem())}
	l.pending.Compare = func(a, b charge) int { return cmp.Compare(a.from, b.from) }
	for index := range s.Jobs() {
		l.open(s, index, account{serial: index, open: true, component: l.problem.Shop.Jobs[index].Component})
		l.hold(s, index, false)
	}
}

// Arrive adds a job of a dynamic shop, which is the serial-th from 0.
func (l *Ledger) Arrive(s *sim.State, index, serial int) {
	if l != nil {
		a := l.problem.Shop.Arrivals
		l.open(s, index, account{serial: serial, open: serial >= a.Warmup && serial < a.Warmup+a.Measured})
	}
}

func (l *Ledger) open(s *sim.State, index int, a account) {
	if index == len(l.accounts) {
		l.accounts = append(l.accounts, account{})
	}
	l.accounts[index] = a
	job := s.Job(index)
	c := charge{from: job.Due, index: index, serial: a.serial, rate: 1}
	switch l.problem.Objective {
	case models.Makespan, models.InventoryCost:
		return
	case models.MeanFlowTime:
		c.from = job.Release
	case models.TardyFraction:
		c.once, c.rate = 1, 0
	case models.WeightedTardiness, models.MeanWeightedTardiness, models.TotalCost:
		c.rate = job.Weight
	default:
	}
	if a.open && (!a.component || l.problem.Objective == models.MeanFlowTime) {
		l.pending.Add(c)
	}
}

// Start hears that a job's operation is about to start.
func (l *Ledger) Start(s *sim.State, index int) {
	if l != nil {
		l.advance(s.Now())
		l.hold(s, index, true)
	}
}

// Update hears that a job has been released, or has ended a step.
func (l *Ledger) Update(s *sim.State, index int) {
	if l == nil || !l.accounts[index].open {
		return
	}
	l.advance(s.Now())
	l.hold(s, index, false)
	if a, job := &l.accounts[index], s.Job(index); job.Status == sim.Done {
		if !a.component && job.Due != models.NoDue {
			l.cost += a.holding * max(0, job.Due-job.Finish).Float() // it is held until it is due
		}
		a.open, l.rate = false, l.rate-a.rate-a.holding
	}
}

// hold charges for the inventory of the steps that a job has begun.
func (l *Ledger) hold(s *sim.State, index int, starting bool) {
	if objective := l.problem.Objective; objective != models.InventoryCost && objective != models.TotalCost {
		return
	}
	a, job, holding := &l.accounts[index], s.Job(index), 0.0
	begun := job.Step
	if starting || job.Status == sim.Started || job.Status == sim.Delayed {
		begun++
	}
	for _, op := range job.Operations[:begun] {
		holding += op.Holding()
	}
	a.holding, l.rate = holding, l.rate+(holding-a.holding)
}

// advance books the time up to now. Jobs that end now are still open.
func (l *Ledger) advance(now models.Time) {
	l.cost, l.now = l.cost+l.rate*(now-l.now).Float(), now
	if l.problem.Objective == models.Makespan {
		l.cost = now.Float()
	}
	for len(l.pending.Items) > 0 && l.pending.Items[0].from < now {
		c := l.pending.Items[0]
		switch a := &l.accounts[c.index]; {
		case !a.open || a.serial != c.serial:
		case l.problem.Objective == models.MaxTardiness:
			l.cost = max(l.cost, (now - c.from).Float())
			return // this job stays the latest until it ends
		default:
			l.cost += c.once + c.rate*(now-c.from).Float()
			a.rate, l.rate = c.rate, l.rate+c.rate
		}
		l.pending.Take()
	}
}

// Collect returns the reward for the last answer. Before the first answer there is none, so
// what has been incurred by then counts against that answer.
func (l *Ledger) Collect(s *sim.State) float64 {
	if !l.asked {
		l.asked = true
		return 0
	}
	l.advance(s.Now())
	return l.payUpTo(l.cost / l.divisor)
}

// Settle returns the last reward of a run that has ended.
func (l *Ledger) Settle(s *sim.State) float64 { return l.payUpTo(s.Value(l.problem.Objective)) }

// payUpTo takes an objective without a value, such as a mean over no weight, for zero.
func (l *Ledger) payUpTo(total float64) (reward float64) {
	if math.IsNaN(total) || math.IsInf(total, 0) {
		total = 0
	}
	reward, l.paid = l.paid-total, total
	return reward
}

// divisorOf gives its expected value where jobs arrive at random.
func divisorOf(problem *sim.Problem) float64 {
	var jobs, orders, weight, work float64
	for j := range problem.Shop.Jobs {
		job := &problem.Shop.Jobs[j]
		if jobs, work = jobs+1, work+job.Work().Float(); !job.Component {
			orders, weight = orders+1, weight+job.Weight
		}
	}
	if a := problem.Shop.Arrivals; a != nil {
		const slices = 100
		jobs, orders = float64(a.Measured), float64(a.Measured)
		work = jobs * a.Routing.MeanTime().Float() * float64(a.Routing.Operations[0]+a.Routing.Operations[1]) / 2
		for i := range slices {
			weight += jobs * a.Weights.Quantile((float64(i)+0.5)/slices) / slices
		}
	}
	switch problem.Objective {
	case models.MeanFlowTime:
		return jobs
	case models.MeanTardiness, models.TardyFraction:
		return orders
	case models.MeanWeightedTardiness:
		return weight
	case models.NormalizedTardiness:
		return work
	default:
		return 1
	}
}
