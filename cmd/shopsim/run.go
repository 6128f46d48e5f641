package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
)

func newRunCommand() *cobra.Command {
	var flags scenarioFlags
	var options scenarios.RunOptions
	report := reports.Options{Text: os.Stdout}
	command := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Run a scenario, print which policy is best, and write tables and plots",
		Long: `Run a scenario, print which policy is best, and write tables and plots.

SCENARIO is a TOML file or the name of a bundled scenario. Work that the output
folder already holds is not done again.`,
		Example: `  shopsim run quickstart
  shopsim run quickstart --shop 'instances/la2[1-9]'
  shopsim run my-shop.toml --set noise.level=0.3 --replications 1000`,
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("workers") && options.Workers < 1 {
				return fmt.Errorf("%w: --workers must be at least 1", errUsage)
			}
			scenario, err := flags.load(command, args[0])
			if err != nil {
				return err
			}
			var bar progress
			options.Progress = bar.update
			tally, err := scenario.Run(command.Context(), flags.out, options)
			if bar.clear(); err != nil {
				return err
			}
			if err := reports.Write(command.Context(), flags.out, report); err != nil {
				return err
			}
			fmt.Printf("\n%s\nThe report is %s, with the tables and plots beside it.\n", describeTally(tally), filepath.Join(flags.out, "report.html"))
			return nil
		},
	}
	flags.addTo(command)
	flags.addOutTo(command)
	addPDFFlag(command, &report.PDF)
	command.Flags().IntVar(&options.Workers, "workers", 0, "simulate `N` runs at once (default: all cores)")
	return command
}

func describeTally(tally scenarios.Tally) string {
	text := fmt.Sprintf("Runs: %d simulated, %d reused.", tally.Runs-tally.Reused, tally.Reused)
	if tally.Damaged > 0 {
		text += fmt.Sprintf(" Damaged files whose work was done again: %d.", tally.Damaged)
	}
	return text
}

// progress is a bar on standard error, if that is a terminal. Its errors are not worth stopping for.
type progress struct {
	bar *progressbar.ProgressBar
}

func (p *progress) update(done, total int) {
	if p.bar == nil && done == 0 && total > 0 && term.IsTerminal(int(os.Stderr.Fd())) {
		p.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription("runs"), progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(true), progressbar.OptionSetWidth(30), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	if p.bar != nil {
		_ = p.bar.Set(done)
	}
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func newReportCommand() *cobra.Command {
	report := reports.Options{Text: os.Stdout}
	command := &cobra.Command{
		Use:     "report DIR",
		Short:   "Draw the report again from stored results",
		Example: "  shopsim report results/quickstart",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return reports.Write(command.Context(), args[0], report)
		},
	}
	addPDFFlag(command, &report.PDF)
	return command
}

func addPDFFlag(command *cobra.Command, pdf *bool) {
	command.Flags().BoolVar(pdf, "pdf", false, "also write pictures as PDF")
}
