package runner

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/scenarios/internal/study"
	"github.com/shopsim/shopsim/scenarios/results"
)

const (
	// A block hands in what it has at least this often, and the store writes it at least that
	// often, so that a kill loses about three seconds of finished work at most.
	handInEvery = time.Second
	flushEvery  = 2 * time.Second
	// mostFailures ends a run in which nothing works.
	mostFailures = 20
)

// Runner works on one study in one folder.
type Runner struct {
	study   *study.Study
	dir     string
	session *results.Session
	cells   []Cell
	store   *store.Store
	planner planner
	spare   spareCores
	floors  idleFloors

	mutex              sync.Mutex
	failures           []*Failure
	done, todo, copied int
	// Of the plans that the missing runs need, so many are made or found, and so many are under way.
	plansDone, plansTodo, planning int
	progress                       func(done, total int)
}

// Open finds what a claimed output folder holds of a study.
func Open(ctx context.Context, s *study.Study, dir string, session *results.Session) (*Runner, error) {
	r := &Runner{study: s, dir: dir, session: session, cells: cellsOf(s), spare: make(spareCores, 1)}
	r.spare.give()
	wanted := map[store.Key]bool{}
	for _, c := range r.cells {
		wanted[c.runs], wanted[c.onlyRunKey()], wanted[c.exampleKey()] = true, true, true
		if _, plans := c.sharedPlan(); plans {
			wanted[c.plan], wanted[c.hedge] = true, true
		}
	}
	isWanted := func(key store.Key) bool { return wanted[key] }
	var err error
	r.store, err = store.Open(filepath.Join(dir, store.Folder), isWanted, func(done, total int) error {
		session.Tell("reading stored work", done, total)
		return ctx.Err()
	})
	r.planner = planner{store: r.store}
	return r, err
}

// Close stores what is still in memory.
func (r *Runner) Close() error { return r.store.Close() }

// Tally counts a run's replications. Those that are the same work count once.
type Tally struct {
	Runs, Reused int
	// Damaged counts the stored files that had to be done again.
	Damaged int
	// Copied counts those for which another run stands, since nothing in them is random.
	Copied int
}

// missing returns the work of a share that is not stored, and how many runs the share has in all.
func (r *Runner) missing(share Share) (work []blockGroup, runs int) {
	for _, g := range share.of(groupBlocks(r.cells)) {
		runs += g.runs()
		if missing := g.missing(r.store); len(missing) > 0 {
			work = append(work, missing)
		}
	}
	return work, runs
}

// Work does what is missing of a share. Pieces that fail are returned, and stop the others only if they ran a command.
func (r *Runner) Work(ctx context.Context, share Share, workers int, progress func(done, total int)) (Tally, []*Failure, error) {
	work, runs := r.missing(share)
	for _, g := range work {
		r.todo, r.plansTodo = r.todo+g.runs(), r.plansTodo+g.plans()
	}
	tally := Tally{Runs: runs, Reused: runs - r.todo, Damaged: r.store.Damaged}
	interleave(work)
	r.progress = progress
	r.count(0, 0)

	r.spare = make(spareCores, workers)
	group, working := errgroup.WithContext(r.spare.offer(ctx))
	steps, finished := make(chan step, workers), make(chan struct{})
	var busy sync.WaitGroup
	for range workers {
		busy.Add(1)
		group.Go(func() error {
			defer busy.Done()
			defer r.spare.give()
			for s := range steps {
				if err := r.tolerate(s()); err != nil {
					return err
				}
			}
			return nil
		})
	}
	group.Go(func() error { return r.flushUntil(finished) })
	for s := range r.steps(working, work, workers) {
		select {
		case steps <- s:
			continue
		case <-working.Done():
		}
		break
	}
	close(steps)
	busy.Wait()
	r.floors.idle = nil
	close(finished)
	err := group.Wait()
	if err == nil || errors.Is(err, errTooManyFailures) {
		err = ctx.Err()
	}
	if flushErr := r.store.Flush(); err == nil || flushErr != nil {
		err = flushErr
	}
	tally.Copied = r.copied
	return tally, r.failures, err
}

func (r *Runner) flushUntil(finished <-chan struct{}) error {
	ticker := time.NewTicker(flushEvery)
	defer ticker.Stop()
	for {
		select {
		case <-finished:
			return nil
		case <-ticker.C:
			if err := r.store.Flush(); err != nil {
				return err
			}
		}
	}
}

var errTooManyFailures = errors.New("too many failures")

// tolerate records a piece's failure, and returns only errors that end the run.
func (r *Runner) tolerate(err error) error {
	var failure *Failure
	if !errors.As(err, &failure) {
		return err
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !slices.ContainsFunc(r.failures, func(f *Failure) bool { return f.Cell == failure.Cell }) {
		r.failures = append(r.failures, failure)
	}
	// A program that has failed once is likely to again, and one that hangs would cost its timeout each time.
	if len(r.failures) >= mostFailures || failure.Cell.Policy.Command != nil {
		return errTooManyFailures
	}
	return nil
}

func (r *Runner) hasFailed(c *Cell) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.ContainsFunc(r.failures, func(f *Failure) bool { return f.Cell == c })
}
