package handout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// atRisk reports whether an order's due date is sooner than can be promised.
func (h *Handout) atRisk(job int) bool {
	due := h.trace.Jobs[job].Due
	return due != nil && h.plan.Orders[job].Promise > *due
}

func self(job int) int { return job }

// orderFields are the columns with which both tables of orders begin.
func (h *Handout) orderFields() []field[int] {
	return []field[int]{
		{column{"Order", OrderName}, func(j int) Cell { return text(h.trace.Jobs[j].Name) }, false},
		{h.instants("Due"), h.due, true},
		{column{"Chance on time", Share}, func(j int) Cell {
			if h.trace.Jobs[j].Due == nil {
				return Cell{}
			}
			return number(words.WholePercent(h.plan.Orders[j].OnTime), h.plan.Orders[j].OnTime)
		}, true},
	}
}

func (h *Handout) orders() List {
	jobs := h.jobsBy(func(int, int) int { return 0 })
	promise := h.instants(fmt.Sprintf("Promise, %d%% sure", results.PromisedPercent))
	table := tabulate(h, append(h.orderFields(),
		field[int]{promise, func(j int) Cell { return h.instant(h.plan.Orders[j].Promise, words.Up) }, false},
		field[int]{h.instants("Likely finish"), func(j int) Cell { return h.instant(h.plan.Orders[j].Median, words.Nearest) }, false},
		field[int]{h.instants("Planned finish"), func(j int) Cell { return h.instant(h.trace.Jobs[j].Finish, words.Nearest) }, false},
		field[int]{column{"Main cause of risk", Sentence}, func(j int) Cell {
			cause, _ := h.cause(j)
			return text(cause)
		}, true},
	), jobs, jobs, self)
	table.Title = "Orders"
	table.Note = fmt.Sprintf("An order is done by its promise in %d%% of the simulated futures, and by its likely finish in half of them. "+
		"The planned finish is that without breakdowns or overruns.", results.PromisedPercent)
	return table
}

// So many machines are named for one order, where it waits at least such a share of its longest wait.
const mostQueuesNamed, leastQueueNamed = 3, 0.05

func (h *Handout) risks() List {
	orders := h.plan.Orders
	jobs := h.jobsBy(func(a, b int) int { return cmp.Compare(orders[a].OnTime, orders[b].OnTime) })
	jobs = slices.DeleteFunc(jobs, func(j int) bool { return !h.atRisk(j) })
	part := func(heading string, optional bool, of func(*results.TimeSpent) float64) field[int] {
		return field[int]{h.durations(heading), func(j int) Cell { return duration(of(orders[j].WhenLate)) }, optional}
	}
	table := tabulate(h, append(h.orderFields(),
		field[int]{column{"Main cause", Sentence}, func(j int) Cell {
			cause, detail := h.cause(j)
			return text(cause + detail)
		}, false},
		part("Waiting for machines", false, func(s *results.TimeSpent) (sum float64) {
			for _, queue := range s.Queues {
				sum += queue.Time
			}
			return sum
		}),
		field[int]{column{"Longest at", Sentence}, func(j int) Cell {
			var named []string
			for _, queue := range orders[j].WhenLate.Queues[:min(len(orders[j].WhenLate.Queues), mostQueuesNamed)] {
				if queue.Time >= leastQueueNamed*orders[j].WhenLate.Queues[0].Time {
					named = append(named, fmt.Sprintf("%s (%s)", queue.Machine, words.Short(queue.Time, words.Nearest)))
				}
			}
			return text(strings.Join(named, ", "))
		}, true},
		part("Closed time", true, func(s *results.TimeSpent) float64 { return s.Closed }),
		part("Breakdowns and outages", true, func(s *results.TimeSpent) float64 { return s.Down }),
		part("Waiting for other orders", true, func(s *results.TimeSpent) float64 { return s.Before }),
		part("Work and setups", false, func(s *results.TimeSpent) float64 { return s.Work }),
		part("Steps without a machine", true, func(s *results.TimeSpent) float64 { return s.Waits }),
	), jobs, jobs, self)
	table.Title = "Orders at risk"
	table.Note = fmt.Sprintf("These have less than a %d%% chance of being on time. "+
		"The times add up to the order's time from its release, or from the start, to its finish. "+
		"They are means over the futures in which it is late.", results.PromisedPercent)
	return table
}

// cause says what most puts an order at risk, and what may be added to that. Closed time is the cause only where it rules the due date out.
// Otherwise it lengthens every delay alike.
func (h *Handout) cause(job int) (cause, detail string) {
	if !h.atRisk(job) {
		return "", ""
	}
	order, due := &h.plan.Orders[job], *h.trace.Jobs[job].Due
	detail = ": at best " + h.instant(order.Earliest, words.Up).Text
	switch {
	case due < 0:
		return "Already overdue", detail
	case order.EarliestIfOpen > due:
		return "Due date could never be met", detail
	case order.Earliest > due:
		return "Closed time rules the due date out", detail
	}
	spent := order.WhenLate
	cause, most := "Closed time", 0.0
	consider := func(name string, time float64) {
		if time > most {
			cause, most = name, time
		}
	}
	if len(spent.Queues) > 0 {
		consider("Waiting at "+spent.Queues[0].Machine, spent.Queues[0].Time)
	}
	var setups float64
	for _, o := range h.routes[job] {
		setups += o.Setup.Float()
	}
	consider("Setups", setups)
	consider("Breakdowns and outages", spent.Down)
	consider("Waiting for other orders", spent.Before)
	consider("Work taking longer than planned", spent.Overrun)
	return cause, ""
}
