package main

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
)

// runFlags are the flags of the run command.
type runFlags struct {
	scenarioFlags
	slurm   scenarios.SlurmOptions
	shard   string
	workers int
	pdf     bool
}

func newRunCommand() *cobra.Command {
	var flags runFlags
	command := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Run a scenario, print which policy is best, and write tables and plots",
		Long: `Run a scenario, print which policy is best, and write tables and plots.

SCENARIO is a TOML file or the name of a bundled scenario. Work that the output
folder already holds is not done again.`,
		Example: `  shopsim run quickstart
  shopsim run quickstart --shop 'instances/la2[1-9]'
  shopsim run my-shop.toml --set noise.level=0.3 --replications 1000
  shopsim run my-shop.toml --slurm 20 --slurm-time 1:00:00`,
		RunE: func(command *cobra.Command, args []string) error { return flags.run(command, args[0]) },
	}
	flags.addTo(command)
	flags.addOutTo(command)
	addPDFFlag(command, &flags.pdf)
	command.Flags().IntVar(&flags.workers, "workers", 0, "simulate `N` runs at once (default: all cores)")
	command.Flags().StringVar(&flags.shard, "shard", "", "do only share `I/N` of the work, and write no tables")
	addSlurmFlags(command, &flags.slurm)
	return command
}

func (f *runFlags) options(command *cobra.Command) (scenarios.RunOptions, error) {
	options := scenarios.RunOptions{Workers: f.workers}
	if command.Flags().Changed("workers") && f.workers < 1 {
		return options, fmt.Errorf("%w: --workers must be at least 1", errUsage)
	}
	if command.Flags().Changed("shard") {
		index, count, _ := strings.Cut(f.shard, "/")
		var indexErr, countErr error
		options.Shard, indexErr = strconv.Atoi(index)
		options.Shards, countErr = strconv.Atoi(count)
		if indexErr != nil || countErr != nil || options.Shard < 1 || options.Shard > options.Shards {
			return options, fmt.Errorf("%w: --shard takes I/N with I from 1 to N, such as 2/8, not %q", errUsage, f.shard)
		}
	}
	return options, checkSlurmFlags(command, f.slurm)
}

func (f *runFlags) run(command *cobra.Command, source string) error {
	options, err := f.options(command)
	if err != nil {
		return err
	}
	scenario, err := f.load(command, source)
	if err != nil {
		return err
	}
	if f.slurm.Shards > 0 {
		f.slurm.PDF, f.slurm.Text = f.pdf, stdout
		return scenario.Submit(command.Context(), f.out, f.slurm)
	}
	session, out, end := newSession(f.pdf)
	defer end()
	options.Session = session
	tally, err := scenario.Run(command.Context(), f.out, options)
	if err != nil {
		return err
	}
	if options.Shards > 0 {
		fmt.Fprintf(out, "Shard %d of %d is done. %s\nWhen all are, the same command without --shard gathers them.\n",
			options.Shard, options.Shards, describeTally(tally))
		return nil
	}
	if err := reports.Write(command.Context(), f.out, reports.Options{Text: out, PDF: f.pdf, Session: session}); err != nil {
		return err
	}
	page := filepath.Join(f.out, "report.html")
	fmt.Fprintf(out, "\n%s\nThe report is %s, with the tables and plots beside it.\n", describeTally(tally), page)
	return nil
}

func describeTally(tally scenarios.Tally) string {
	text := fmt.Sprintf("Runs: %d simulated, %d reused.", tally.Runs-tally.Reused-tally.Copied, tally.Reused)
	if tally.Copied > 0 {
		text += fmt.Sprintf(" Nothing is random in %d more, so they are copies.", tally.Copied)
	}
	if tally.Damaged > 0 {
		text += fmt.Sprintf(" Damaged files whose work was done again: %d.", tally.Damaged)
	}
	return text
}

func newReportCommand() *cobra.Command {
	var pdf bool
	command := &cobra.Command{
		Use:     "report DIR",
		Short:   "Draw the report again from stored results",
		Example: "  shopsim report results/quickstart",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			session, out, end := newSession(pdf)
			defer end()
			return reports.Write(command.Context(), args[0], reports.Options{Text: out, PDF: pdf, Session: session})
		},
	}
	addPDFFlag(command, &pdf)
	return command
}

func addPDFFlag(command *cobra.Command, pdf *bool) {
	command.Flags().BoolVar(pdf, "pdf", false, "also write pictures as PDF")
}
