package program

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"time"
)

// pool holds the programs of a run. A command has as many as have been in use at once.
type pool struct {
	log io.Writer

	mutex   sync.Mutex
	idle    []*Program // the most recently used last
	busy    map[*Program]bool
	stopped bool
	// leaving are those whose input has been closed.
	leaving sync.WaitGroup
	// ctx ends when the user will not wait any longer.
	ctx context.Context
}

type poolKey struct{}

// Allow returns a context in which commands may run, and a function that ends their programs.
// Their standard error goes to log, if that is set.
func Allow(ctx context.Context, log io.Writer) (allowed context.Context, stop func()) {
	p := &pool{log: log, busy: map[*Program]bool{}, ctx: ctx}
	return context.WithValue(ctx, poolKey{}, p), p.stop
}

// ErrNotAllowed is the error in any other context.
var ErrNotAllowed = errors.New("it runs a command, which needs --allow-commands")

// Take returns a program for a command, with a function that gives it back in good order. It is killed if
// ctx ends before that, or if it takes longer than the timeout over a question. Idle ones that suit come first.
func Take(
	ctx context.Context, command Command, timeout time.Duration, suits func(*Program) bool,
) (taken *Program, giveBack func(), err error) {
	p, allowed := ctx.Value(poolKey{}).(*pool)
	if !allowed {
		return nil, nil, ErrNotAllowed
	}
	if taken, err = p.take(command, suits); err != nil {
		return nil, nil, err
	}
	taken.timeout.Store(int64(timeout))
	unwatch := context.AfterFunc(ctx, func() { _ = taken.end(ctx.Err()) })
	return taken, func() {
		if unwatch() {
			p.put(taken)
		}
	}, nil
}

func (p *pool) take(command Command, suits func(*Program) bool) (taken *Program, err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.stopped {
		return nil, ErrNotAllowed
	}
	best := -1
	for i, idle := range slices.Backward(p.idle) {
		if idle.command.equals(command) && (best < 0 || suits(idle) && !suits(p.idle[best])) {
			best = i
		}
	}
	if best >= 0 {
		taken = p.idle[best]
		p.idle = slices.Delete(p.idle, best, best+1)
	} else if taken, err = start(command, p.log); err != nil {
		return nil, err
	}
	p.busy[taken] = true
	return taken, nil
}

func (c Command) equals(other Command) bool {
	return c.Folder == other.Folder && slices.Equal(c.Words, other.Words)
}

// mostCommands bounds those that have idle programs, so that a sweep over a command's arguments does not fill the memory.
const mostCommands = 16

func (p *pool) put(used *Program) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.stopped {
		return
	}
	delete(p.busy, used)
	p.idle = append(p.idle, used)
	var recent []Command
	for i, idle := range slices.Backward(p.idle) {
		switch {
		case slices.ContainsFunc(recent, idle.command.equals):
		case len(recent) < mostCommands:
			recent = append(recent, idle.command)
		default:
			p.dismiss(idle)
			p.idle = slices.Delete(p.idle, i, i+1)
		}
	}
}

// leaveWithin is how long a program has to save its files and exit, once its input is closed.
const leaveWithin = 5 * time.Second

var errDismissed = errors.New("was ended with the run")

func (p *pool) dismiss(idle *Program) {
	p.leaving.Go(func() {
		closeAll(idle.input)
		select {
		case <-idle.exited:
		case <-p.ctx.Done():
		case <-time.After(leaveWithin):
		}
		_ = idle.end(errDismissed)
	})
}

func (p *pool) stop() {
	p.mutex.Lock()
	for _, idle := range p.idle {
		p.dismiss(idle)
	}
	for busy := range p.busy {
		p.leaving.Go(func() { _ = busy.end(errDismissed) })
	}
	p.stopped, p.idle, p.busy = true, nil, nil
	p.mutex.Unlock()
	p.leaving.Wait()
}
