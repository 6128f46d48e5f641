package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
)

func newPlanCommand() *cobra.Command {
	var flags runFlags
	var options scenarios.PlanOptions
	command := &cobra.Command{
		Use:   "plan SCENARIO",
		Short: "Make a plan to hand out: each machine's list, and each order's risk",
		Long: `Make a plan to hand out: each machine's list, and each order's risk.

It writes schedule.csv, plan.xlsx and plan.html. It takes the first case and the
middle level of each swept number, unless --set picks one.`,
		Example: `  shopsim plan my-shop.toml
  shopsim plan my-shop.toml --policy ATC --set failures.downtime=0.1
  shopsim plan tuesday.toml --keep results/monday/schedule.csv --frozen 8h`,
		RunE: func(command *cobra.Command, args []string) error {
			run, err := flags.options(command)
			if err != nil {
				return err
			}
			flags.overrides.DefaultPolicy = "robust"
			scenario, err := flags.load(command, args[0])
			if err != nil {
				return err
			}
			session, out, end := newSession(false)
			defer end()
			options.Workers, options.Session, options.Log = run.Workers, session, stderr
			plan, err := scenario.Plan(command.Context(), flags.out, options)
			if err != nil {
				return err
			}
			for _, note := range plan.Manifest.Notes[len(scenario.Notes()):] {
				complain("note: " + note)
			}
			if err := reports.WritePlan(command.Context(), flags.out, plan, reports.Options{Text: out, Session: session}); err != nil {
				return err
			}
			page := filepath.Join(flags.out, results.PlanPageFile)
			fmt.Fprintf(out, "\nThe plan is %s, with %s and %s beside it.\n", page, results.PlanWorkbookFile, results.ScheduleFile)
			return nil
		},
	}
	flags.addTo(command)
	flags.addOutTo(command)
	command.Flags().StringVar(&options.Policy, "policy", "", "plan with the policy of this `LABEL` or type (default robust)")
	command.Flags().StringVar(&options.Instance, "instance", "", "the instance's `NAME` (default: the first)")
	command.Flags().StringVar((*string)(&options.Follow), "follow", "",
		"the `WAY` in which people keep to the plan: sequence, start_times or priority")
	command.Flags().StringVar(&options.Keep, "keep", "", "stay close to the earlier schedule in this `FILE`, and count what moves")
	command.Flags().StringVar(&options.Frozen, "frozen", "", "leave this much `TIME` of it as it is, such as 8h")
	command.Flags().StringVar(&options.Elapsed, "elapsed", "", "the `TIME` since its start, if it has no dates")
	command.Flags().IntVar(&flags.workers, "workers", 0, "use `N` cores (default: all)")
	return command
}
