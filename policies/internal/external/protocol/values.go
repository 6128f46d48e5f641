package protocol

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// optional is a number that is written as null if it is NaN.
type optional float64

var null = optional(math.NaN())

func (o optional) MarshalJSON() ([]byte, error) {
	var w writer
	w.number("", float64(o))
	return w, nil
}

// instant is null for one that never comes.
func instant(t models.Time) optional {
	if t >= models.Horizon {
		return null
	}
	return optional(t.Float())
}

// position is null for a negative one, which stands for any or none.
func position(index int) optional {
	if index < 0 {
		return null
	}
	return optional(index)
}

func familyOf(family models.Family) optional { return position(int(family) - 1) }

// listOf converts each item. Its result is never nil, which would be written as null.
func listOf[From, To any](items []From, convert func(From) To) []To {
	list := make([]To, len(items))
	for i, item := range items {
		list[i] = convert(item)
	}
	return list
}

// The names in messages, in the order of the values that they stand for.
var (
	eventNames = [...]string{sim.Arrival: "arrival", sim.Completion: "completion", sim.Failure: "failure", sim.Repair: "repair", sim.WaitEnd: "wait_end"}
	statuses   = [...]string{sim.Done: "done", sim.Unreleased: "unreleased", sim.Queued: "queued", sim.Started: "started", sim.Delayed: "in_wait"}
)
