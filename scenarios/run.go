package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"

	"github.com/shopsim/shopsim/scenarios/internal/runner"
	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/scenarios/results"
)

// RunOptions say how to run. None of them changes a result.
type RunOptions struct {
	// Workers is the number of simulations at once; 0 uses all cores.
	Workers int
	// Shard, from 1 to Shards, does only its share of the work and writes no tables. With both
	// zero, all is done.
	Shard, Shards int
	// Progress, if set, hears how many runs are done of those that were not stored. Its calls
	// do not overlap.
	Progress func(done, total int)
	// Session, if set, hears of every stage, and keeps other runs from the tables until it is closed.
	Session *results.Session
}

// Tally counts the runs of a scenario or a shard, each one replication of a policy on an instance. Runs
// that are the same at several points count once.
type Tally struct {
	Runs, Reused int
	// Damaged counts stored files that were damaged, and whose work was done again.
	Damaged int
	// Copied counts the runs that were neither reused nor simulated, since nothing in them is random and one stands for all.
	Copied int
}

const mostWorkers = 4096

// Run simulates what the folder does not hold yet, and writes the tables. What is finished is
// kept even if ctx ends or a piece of work fails.
func (s *Scenario) Run(ctx context.Context, dir string, options RunOptions) (tally Tally, err error) {
	if options.Workers < 0 || options.Workers > mostWorkers {
		return tally, inputErrorf(s.source, "workers: %d is not from 1 to %d", options.Workers, mostWorkers)
	}
	sharded := options.Shard != 0 || options.Shards != 0
	if sharded && (options.Shard < 1 || options.Shard > options.Shards) {
		return tally, inputErrorf(s.source, "shard %d of %d: shards count from 1 to their number", options.Shard, options.Shards)
	}
	ctx, stop, err := s.withCommands(ctx, nil, s.externals()...)
	if err != nil {
		return tally, err
	}
	defer stop()
	if options.Progress == nil {
		options.Progress = func(int, int) {}
	}
	m := &s.study.Manifest
	m.Format, m.Processor = results.Format, processor()
	if m.Build, err = thisBuild(); err != nil {
		return tally, err
	}
	workers := cmp.Or(options.Workers, runtime.GOMAXPROCS(0))
	if err := s.checkRoom(dir, workers, options.Shards); err != nil {
		return tally, err
	}
	parts := []results.Part{results.RunPart, results.ReportPart}
	if sharded {
		parts = nil
	}
	if err := s.claim(ctx, dir, options.Session, parts...); err != nil {
		return tally, err
	}
	r, err := runner.Open(ctx, s.study, dir, options.Session)
	if err != nil {
		return tally, err
	}
	defer func() { err = cmp.Or(err, r.Close()) }()
	share := runner.Share{Index: max(0, options.Shard-1), Of: max(1, options.Shards)}
	counts, failures, err := r.Work(ctx, share, workers, options.Progress)
	for _, failure := range failures {
		err = errors.Join(err, s.withReproduction(failure))
	}
	if err != nil || sharded {
		return Tally(counts), err
	}
	return Tally(counts), r.WriteTables(ctx)
}

// claim makes dir an output folder in which some parts can be written without harm to any file.
func (s *Scenario) claim(ctx context.Context, dir string, session *results.Session, parts ...results.Part) error {
	if err := store.Claim(dir); err != nil || parts == nil {
		return err
	}
	return session.Check(ctx, dir, &s.study.Manifest, parts...)
}

func (s *Scenario) withReproduction(failure *runner.Failure) error {
	c := failure.Cell
	var arguments []string
	for _, set := range c.Point.Sets {
		arguments = append(arguments, "--set", set)
	}
	arguments = append(arguments, "--policy", c.Policy.Label, "--instance", c.Instance.Shop.Name,
		"--replication", strconv.Itoa(failure.Reproducing()))
	return fmt.Errorf("%w\n  to reproduce: %s", failure, s.command("trace", arguments...))
}
