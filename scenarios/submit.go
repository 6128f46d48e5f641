package scenarios

import (
	"cmp"
	"context"
	"io"

	"github.com/shopsim/shopsim/scenarios/internal/runner"
	"github.com/shopsim/shopsim/scenarios/internal/shell"
	"github.com/shopsim/shopsim/scenarios/internal/slurm"
	"github.com/shopsim/shopsim/scenarios/results"
)

// SlurmOptions say how to run on a Slurm cluster.
type SlurmOptions struct {
	Shards int
	// CPUs, Partition, Time and Memory are asked for each job, as sbatch takes them. They may be zero.
	// The gathering job asks for more memory if it needs more.
	CPUs                    int
	Partition, Time, Memory string
	// PDF also writes pictures as PDF.
	PDF bool
	// Print only writes the job script to Text. Wait returns when the gathering job has ended.
	Print, Wait bool
	// Text, if set, is told the job ids and how to follow them.
	Text io.Writer
}

// gatherMargin allows for the error of the estimate, since Slurm ends a job that takes more than it asked for.
const gatherMargin = 2

// Submit has Slurm run the scenario's shards, and then gather them in the folder. The jobs start
// this program with the command line of shopsim run.
func (s *Scenario) Submit(ctx context.Context, dir string, options SlurmOptions) error {
	if options.Shards < 1 || options.CPUs < 0 || options.CPUs > mostWorkers {
		return inputErrorf(s.source, "Slurm needs at least 1 shard, and from 1 to %d CPUs for each", mostWorkers)
	}
	for _, word := range []string{options.Partition, options.Time, options.Memory} {
		if word != "" && !shell.IsPlain(word) {
			return inputErrorf(s.source, "%q is not a partition, time or size that Slurm takes", word)
		}
	}
	if _, ok := slurm.ParseSize(options.Memory); !ok && options.Memory != "" {
		return inputErrorf(s.source, "%q is not a size that Slurm takes, such as 500M or 2G", options.Memory)
	}
	if err := s.checkCommands(s.overrides.AllowCommands, s.externals()...); err != nil {
		return err
	}
	space := runner.SpaceOf(s.study, max(1, options.CPUs))
	job := slurm.Job{
		Arguments: append(s.arguments(), "--out", dir), Shards: options.Shards, CPUs: max(1, options.CPUs),
		Partition: options.Partition, Time: options.Time, Memory: options.Memory, GatherBytes: int64(gatherMargin * space.Gathering),
		Print: options.Print, Wait: options.Wait, Text: cmp.Or(options.Text, io.Discard),
	}
	if options.PDF {
		job.Arguments = append(job.Arguments, "--pdf")
	}
	if options.Print {
		return job.Submit(ctx, dir)
	}
	// The nodes' memory is not this machine's.
	if why := whyNoRoom(dir, 0, space.Pieces, space.Tables); why != "" {
		return inputErrorf(s.source, "%s", why)
	}
	job.Claim = func() error {
		return s.claim(ctx, dir, &results.Session{PDF: options.PDF}, results.RunPart, results.ReportPart, results.ScriptPart)
	}
	return job.Submit(ctx, dir)
}
