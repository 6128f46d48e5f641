// Package budget sizes and bounds the work of policies. It counts operations, not seconds.
package budget

import "github.com/shopsim/shopsim/models"

// Auto in place of a size or a budget asks for one that fits the shop.
const Auto = -1

// shortQueue is the length up to which scanning a queue costs less than the rest of an operation.
const shortQueue = 20

// RunWork returns the work of simulating a number of operations, in operations. Each counts for
// more where there are many jobs to a machine, since queues are then long.
func RunWork(operations, jobs, machines int) float64 {
	return float64(operations) * max(1, float64(jobs)/float64(machines)/shortQueue)
}

// Affordable returns how many runs of a static shop, from 1 to most, take about as long as
// simulating so many operations.
func Affordable(shop *models.Shop, operations float64, most int) int {
	return int(max(1, min(float64(most), operations/RunWork(shop.Operations(), len(shop.Jobs), len(shop.Machines)))))
}

// Budget bounds a controller's work in one replication. It is released in equal shares as the run
// advances, so that the start of a run cannot use up what its end needs. A search that has begun
// may go on until the whole budget is spent; the next then waits for the run to catch up.
type Budget struct {
	total, spent float64
	steps, taken int
}

// New returns a budget for a run of so many steps. The first step's share is released at once.
func New(total float64, steps int) Budget { return Budget{total: total, steps: steps} }

// Advance releases the share of one more step.
func (b *Budget) Advance() { b.taken++ }

// Spend books work.
func (b *Budget) Spend(work float64) { b.spent += work }

// Spent returns the work booked so far.
func (b *Budget) Spent() float64 { return b.spent }

// Exhausted reports whether a search must stop.
func (b *Budget) Exhausted() bool { return b.spent >= b.total }

// Available reports whether a search may begin.
func (b *Budget) Available() bool {
	return !b.Exhausted() && b.spent*float64(b.steps) < b.total*float64(b.taken+1)
}
