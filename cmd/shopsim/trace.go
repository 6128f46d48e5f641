package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
)

func newTraceCommand() *cobra.Command {
	var flags scenarioFlags
	var options scenarios.TraceOptions
	var from, to float64
	var pdf, skipClosed bool
	command := &cobra.Command{
		Use:   "trace SCENARIO --policy LABEL",
		Short: "Record one replication, operation by operation, and draw its Gantt chart",
		Long: `Record one replication, operation by operation, and draw its Gantt chart.

It takes the first level of each swept key, unless --set picks one.`,
		Example: `  shopsim trace quickstart --policy ATC --set failures.downtime=0.1
  shopsim trace dynamic-shop --policy spt --from 20000 --to 21000`,
		RunE: func(command *cobra.Command, args []string) error {
			switch {
			case options.Replication < 1:
				return fmt.Errorf("%w: --replication counts from 1", errUsage)
			case !(from >= 0) || command.Flags().Changed("to") && !(to > from):
				return fmt.Errorf("%w: --from must be at least 0, and --to later", errUsage)
			}
			scenario, err := flags.load(command, args[0])
			if err != nil {
				return err
			}
			session, out, end := newSession(pdf)
			defer end()
			options.Session, options.Log = session, stderr
			trace, err := scenario.Trace(command.Context(), flags.out, options)
			if err != nil {
				return err
			}
			chart := reports.GanttOptions{
				From: models.TimeOf(from), To: models.TimeOf(to), SkipClosed: skipClosed, Text: out, PDF: pdf, Session: session,
			}
			if err := reports.WriteGantt(flags.out, trace, chart); err != nil {
				return err
			}
			fmt.Fprintln(out, "The operations, outages and Gantt chart are in", flags.out)
			return nil
		},
	}
	flags.addTo(command)
	flags.addOutTo(command)
	addPDFFlag(command, &pdf)
	command.Flags().StringVar(&options.Policy, "policy", "", "the policy's `LABEL`")
	command.Flags().StringVar(&options.Instance, "instance", "", "the instance's `NAME` (default: the first)")
	command.Flags().IntVar(&options.Replication, "replication", 1, "trace replication `N`")
	command.Flags().Float64Var(&from, "from", 0, "start the chart at this `TIME`")
	command.Flags().Float64Var(&to, "to", 0, "end the chart at this `TIME`")
	command.Flags().BoolVar(&skipClosed, "skip-closed", false, "leave the time when all units are closed out of the chart")
	return command
}
