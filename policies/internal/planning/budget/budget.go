// Package budget sizes and bounds the work of policies. It counts operations, not seconds.
package budget

// Auto in place of a size or a budget asks for one that fits the shop.
const Auto = -1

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
