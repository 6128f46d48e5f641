package window

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Booking is an operation in the schedule from which a window admits. Ready is when it joined its queue.
type Booking struct {
	Task
	Ready, Start, End models.Time
}

// BookingsOf returns the operations of a timed schedule that need a unit, in order of their starts.
func BookingsOf(g *schedule.Graph, s *schedule.Schedule) (bookings []Booking) {
	for _, op := range s.Order {
		if ready, _ := g.Ready(op, s.End); s.Unit[op] != schedule.None {
			bookings = append(bookings, Booking{Task{op, s.Unit[op]}, ready, s.Start[op], s.End[op]})
		}
	}
	slices.SortStableFunc(bookings, func(a, b Booking) int { return cmp.Compare(a.Start, b.Start) })
	return bookings
}

// Backlog hands a whole schedule to a window, a stretch at a time.
type Backlog struct {
	// Later are the bookings that it has not handed out.
	Later []Booking
	ahead []Booking
}

// Next returns the first bookings that have not started, as far as a window reaches.
func (b *Backlog) Next(w *Window) []Booking {
	b.ahead = slices.DeleteFunc(b.ahead, func(next Booking) bool { return w.origin.Started(next.Op) })
	for ; len(b.Later) > 0 && len(b.ahead) < w.Reach(); b.Later = b.Later[1:] {
		if !w.origin.Started(b.Later[0].Op) {
			b.ahead = append(b.ahead, b.Later[0])
		}
	}
	return b.ahead
}
