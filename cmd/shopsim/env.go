package main

import (
	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/scenarios"
)

func newEnvCommand() *cobra.Command {
	var flags scenarioFlags
	options := scenarios.EnvOptions{Note: func(note string) { complain("note: " + note) }}
	command := &cobra.Command{
		Use:   "env SCENARIO",
		Short: "Serve training episodes on standard input and output",
		Long: `Serve training episodes on standard input and output.

The messages are those of the policy external, with rewards. Episodes have
futures and generated instances that no run is judged on. Each takes a point of
the sweep at random, unless --set picks one. 'shopsim show python' prints a
Python file that starts this command and has Gymnasium's interface.`,
		Example: `  shopsim env quickstart
  shopsim env flexibility --asks route`,
		RunE: func(command *cobra.Command, args []string) error {
			scenario, err := flags.load(command, args[0])
			if err != nil {
				return err
			}
			return scenario.ServeEnv(command.Context(), command.InOrStdin(), rawStdout, options)
		},
	}
	flags.addTo(command)
	command.Flags().StringSliceVar(&options.Asks, "asks", nil, "also ask these `QUESTIONS`: route, release")
	command.Flags().StringVar(&options.Routing, "routing", "",
		"choose among an operation's machines by this `RULE` (default earliest_finish)")
	return command
}
