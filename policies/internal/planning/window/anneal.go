package window

import (
	"context"
	"math"

	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
)

// block is 16 futures.
type block struct {
	lanes.Futures
	// stale is the position from which its ends may be those of a move that was undone.
	stale int
	// cost is that of the accepted order, and tried that of the order last priced.
	cost, tried float64
	// Most moves are plainly bad, and the first futures show it. A move is given up after this block if
	// its rise so far is too high by a margin, which is as the error of that sum.
	margin float64
}

// annealer holds the accepted order. The model's steps differ from it only while a move is tried.
type annealer struct {
	blocks         []block
	accepted, best []lanes.Step
	positions      []uint16 // by row, in the accepted order
	// cost is the mean over the futures, in units of the graph's delay cost, less a constant of each load.
	cost   float64
	random random
	mover
}

// begin accepts the steps as they stand.
func (w *Window) begin() {
	w.accepted, w.positions = buffer.Resized(w.accepted, len(w.steps)), buffer.Resized(w.positions, len(w.steps)+1)
	w.mover.begin(&w.model)
	w.settle()
	for j := range w.jobs {
		w.jobs[j].readyAt = sumOf(&w.blocks[0].Rows[w.jobs[j].ready])
	}
}

func sumOf(row *lanes.Row) (sum int64) {
	for _, t := range row {
		sum += int64(t)
	}
	return sum
}

// try prices steps that differ from the accepted ones in a stretch. It accepts them if their cost
// rises by no more than a limit, and otherwise undoes the change.
func (w *Window) try(from, to int, limit float64) (accepted bool) {
	rise, count := 0.0, float64(len(w.blocks))
	for b := range w.blocks {
		f := &w.blocks[b]
		first := min(from, f.stale)
		w.shop.Time(&f.Futures, w.steps, first)
		f.stale, f.tried = from, float64(w.shop.Price(&f.Futures, w.steps))/lanes.Width
		w.Work += w.stepWork*float64(len(w.steps)-first) + w.priceWork
		rise += f.tried - f.cost
		if rise > limit*float64(b+1)+f.margin {
			copy(w.steps[from:to], w.accepted[from:to])
			return false
		}
	}
	w.accept(from, to)
	w.cost = 0
	for b := range w.blocks {
		f := &w.blocks[b]
		f.stale, f.cost = len(w.steps), f.tried
		w.cost += f.cost / count
	}
	return true
}

func (w *Window) accept(from, to int) {
	copy(w.accepted[from:to], w.steps[from:to])
	for at := from; at < to; at++ {
		w.positions[w.steps[at].End] = uint16(at)
	}
}

// Anneal does some work while the temperature falls from hot to cold, in units of the graph's delay
// cost, and leaves the best tasks that it meets. It returns how many moves it priced.
func (w *Window) Anneal(ctx context.Context, work, hot, cold float64) (moves int) {
	if len(w.steps) == 0 {
		return 0
	}
	began, least := w.Work, w.cost
	w.best = append(w.best[:0], w.steps...)
	for rounds, accepted := 0, 0; w.Work-began < work && (rounds%roundsPerCheck != 0 || ctx.Err() == nil); rounds++ {
		temperature := between(hot, cold, (w.Work-began)/work)
		for range movesPerRound {
			w.Work += workToPropose
			from, to := w.propose()
			if from == to {
				continue
			}
			moves++
			if !w.try(from, to, temperature*exponentials[uint8(w.random.next())]) {
				continue
			}
			if w.cost < least {
				least = w.cost
				copy(w.best, w.steps)
			}
			if accepted++; accepted%sortEvery == 0 {
				w.sortByStart()
			}
		}
	}
	copy(w.steps, w.best)
	w.settle()
	return moves
}

// settle accepts the steps, and makes them the tasks.
func (w *Window) settle() {
	w.try(0, len(w.steps), math.Inf(1))
	w.sortByStart()
	w.store()
}

// between returns the temperature at some share of a cooling.
func between(hot, cold, share float64) float64 { return hot * math.Pow(cold/hot, share) }

// exponentials are equally likely draws with a mean of 1.
var exponentials = func() (draws [256]float64) {
	for i := range draws {
		draws[i] = -math.Log((float64(i) + 0.5) / 256)
	}
	return draws
}()

// sortByStart keeps steps that are near in time near in the order, so that moves stay small. No job's
// and no unit's sequence changes. The steps must have just been accepted.
func (w *Window) sortByStart() {
	f := &w.blocks[0]
	n := len(w.steps)
	w.startAt, w.lengths = buffer.Resized(w.startAt, n+1), buffer.Resized(w.lengths, n+1)
	for i, step := range w.steps {
		w.lengths[step.End] = sumOf(&f.Rows[step.Time]) + lanes.Width*int64(f.Setup[step.End])
		start := sumOf(&f.Rows[step.End]) - w.lengths[step.End]
		for ; i > 0 && w.startAt[i-1] > start; i-- {
			w.steps[i], w.startAt[i] = w.steps[i-1], w.startAt[i-1]
		}
		w.steps[i], w.startAt[i] = step, start
	}
	w.startAt[n] = w.startAt[max(0, n-1)]
	w.accept(0, n)
	w.Work += workToSort * float64(len(w.steps))
}

// TryFirst puts an operation first on a unit, if it can run there and that lowers the cost. The
// operation must be the first of its job in the window, and wait for no other.
func (w *Window) TryFirst(t Task) {
	for at := range w.steps {
		if w.ops[w.steps[at].End] != t.Op {
			continue
		}
		for _, c := range w.choicesOf(&w.steps[at]) {
			if w.units[c.slot].number != t.Unit {
				continue
			}
			step := w.steps[at]
			c.applyTo(&step)
			copy(w.steps[1:], w.steps[:at])
			w.steps[0] = step
			if w.try(0, at+1, 0) {
				w.store()
			}
		}
		return
	}
}
