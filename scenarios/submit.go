package scenarios

import (
	"cmp"
	"context"
	"io"

	"github.com/shopsim/shopsim/scenarios/internal/shell"
	"github.com/shopsim/shopsim/scenarios/internal/slurm"
)

// SlurmOptions say how to run on a Slurm cluster.
type SlurmOptions struct {
	Shards int
	// CPUs, Partition, Time and Memory are asked for each job, as sbatch takes them. They may be zero.
	CPUs                    int
	Partition, Time, Memory string
	// PDF also writes pictures as PDF.
	PDF bool
	// Print only writes the job script to Text. Wait returns when the gathering job has ended.
	Print, Wait bool
	// Text, if set, is told the job ids and how to follow them.
	Text io.Writer
}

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
	job := slurm.Job{
		Arguments: append(s.arguments(), "--out", dir), Shards: options.Shards, CPUs: max(1, options.CPUs),
		Partition: options.Partition, Time: options.Time, Memory: options.Memory,
		Print: options.Print, Wait: options.Wait, Text: cmp.Or(options.Text, io.Discard),
	}
	if options.PDF {
		job.Arguments = append(job.Arguments, "--pdf")
	}
	return job.Submit(ctx, dir)
}
