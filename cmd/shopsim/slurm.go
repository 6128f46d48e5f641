package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/scenarios"
)

func addSlurmFlags(command *cobra.Command, options *scenarios.SlurmOptions) {
	flags := command.Flags()
	flags.IntVar(&options.Shards, "slurm", 0, "submit `N` shards to Slurm, and a job that gathers them")
	flags.StringVar(&options.Partition, "slurm-partition", "", "ask for this partition `NAME`")
	flags.StringVar(&options.Time, "slurm-time", "", "ask for this `TIME` for each job, such as 2:00:00")
	flags.StringVar(&options.Memory, "slurm-memory", "",
		"ask for this `SIZE` for each job, such as 1G; gathering gets more if it needs more")
	flags.IntVar(&options.CPUs, "slurm-cpus", 1, "ask for `N` cores for each job, and use as many workers")
	flags.BoolVar(&options.Print, "slurm-print", false, "print the job script, and submit nothing")
	flags.BoolVar(&options.Wait, "slurm-wait", false, "wait for the gathering job, and print its output")
	for _, pair := range [][2]string{{"slurm", "shard"}, {"slurm", "workers"}, {"slurm-print", "slurm-wait"}} {
		command.MarkFlagsMutuallyExclusive(pair[0], pair[1])
	}
}

func checkSlurmFlags(command *cobra.Command, options scenarios.SlurmOptions) error {
	given := command.Flags().Changed
	for _, name := range []string{"partition", "time", "memory", "cpus", "print", "wait"} {
		if given("slurm-"+name) && !given("slurm") {
			return fmt.Errorf("%w: --slurm-%s needs --slurm N", errUsage, name)
		}
	}
	if given("slurm") && (options.Shards < 1 || options.CPUs < 1) {
		return fmt.Errorf("%w: --slurm and --slurm-cpus must be at least 1", errUsage)
	}
	return nil
}
