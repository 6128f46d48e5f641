package runner

import (
	"context"
	"sync/atomic"

	"github.com/shopsim/shopsim/sim"
)

// spareCores has an element for each worker that has ended or waits for another. Policies borrow them.
type spareCores chan struct{}

func (s spareCores) give() { s <- struct{}{} }

func (s spareCores) take() { <-s }

// offer returns a context in which policies find the cores.
func (s spareCores) offer(ctx context.Context) context.Context {
	return context.WithValue(ctx, sim.SpareCoresKey{}, chan struct{}(s))
}

// once is sync.OnceValues for workers. One that waits for the result leaves its core spare meanwhile.
func once[T any](spare spareCores, work func() (T, error)) func() (T, error) {
	var begun atomic.Bool
	var result T
	var err error
	done := make(chan struct{})
	return func() (T, error) {
		if !begun.Swap(true) {
			result, err = work()
			close(done)
		}
		select {
		case <-done:
		default:
			spare.give()
			<-done
			spare.take()
		}
		return result, err
	}
}
