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
	cells   []Cell
	store   *store.Store
	planner planner

	mutex        sync.Mutex
	failures     []*Failure
	done, copied int
	progress     func(done int)
}

// Open claims an output folder, and finds what it holds of the study.
func Open(s *study.Study, dir string) (*Runner, error) {
	if err := store.Claim(dir); err != nil {
		return nil, err
	}
	results.RemovePartial(dir)
	r := &Runner{study: s, dir: dir, cells: cellsOf(s)}
	wanted := map[store.Key]bool{}
	for _, c := range r.cells {
		wanted[c.runs], wanted[c.onlyRunKey()], wanted[c.exampleKey()] = true, true, true
		if c.Policy.Plans() {
			wanted[c.plan], wanted[c.hedge] = true, true
		}
	}
	var err error
	r.store, err = store.Open(filepath.Join(dir, store.Folder), func(key store.Key) bool { return wanted[key] })
	r.planner = planner{r.store}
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

// Work does what is missing of a share. Pieces that fail do not stop the others, and are returned.
func (r *Runner) Work(ctx context.Context, share Share, workers int, progress func(done, total int)) (Tally, []*Failure, error) {
	tally, todo := Tally{Damaged: r.store.Damaged}, 0
	var work []family
	for _, f := range share.of(families(r.cells)) {
		tally.Runs += f.runs()
		if missing := f.missing(r.store); len(missing) > 0 {
			work, todo = append(work, missing), todo+missing.runs()
		}
	}
	tally.Reused = tally.Runs - todo
	interleave(work)
	r.progress = func(done int) { progress(done, todo) }
	r.progress(0)

	group, working := errgroup.WithContext(ctx)
	steps, finished := make(chan step, workers), make(chan struct{})
	var busy sync.WaitGroup
	for range workers {
		busy.Add(1)
		group.Go(func() error {
			defer busy.Done()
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
	if len(r.failures) >= mostFailures {
		return errTooManyFailures
	}
	return nil
}

func (r *Runner) hasFailed(c *Cell) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.ContainsFunc(r.failures, func(f *Failure) bool { return f.Cell == c })
}

func (r *Runner) count(runs, copied int) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.done, r.copied = r.done+runs, r.copied+copied
	r.progress(r.done)
}
