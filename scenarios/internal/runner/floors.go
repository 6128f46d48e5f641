package runner

import (
	"slices"
	"sync"

	"github.com/shopsim/shopsim/sim"
)

// cellFloor is a cell's problem, and a floor for its real runs.
type cellFloor struct {
	cell    *Cell
	problem *sim.Problem
	floor   *sim.Floor
}

// idleFloors keeps floors from one block to the next. A block of a large shop is one replication, and
// a new floor would add much to its time. There are never more floors than workers.
type idleFloors struct {
	mutex sync.Mutex
	idle  []cellFloor
}

// take returns an idle floor of the cell, or else a new one in place of the oldest.
func (f *idleFloors) take(c *Cell) (taken cellFloor) {
	f.mutex.Lock()
	if len(f.idle) > 0 {
		i := max(0, slices.IndexFunc(f.idle, func(idle cellFloor) bool { return idle.cell == c }))
		taken = f.idle[i]
		f.idle = slices.Delete(f.idle, i, i+1)
	}
	f.mutex.Unlock()
	if taken.cell != c {
		taken = cellFloor{cell: c}
		taken.problem, taken.floor = c.floor(false)
	}
	return taken
}

// give takes back a floor whose runs all ended well.
func (f *idleFloors) give(floor cellFloor) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.idle = append(f.idle, floor)
}
