package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios"
)

func newCheckCommand() *cobra.Command {
	var flags scenarioFlags
	command := &cobra.Command{
		Use:     "check SCENARIO",
		Short:   "Validate a scenario; print the shop, each machine's load, and what the run will take",
		Example: "  shopsim check my-shop.toml\n  shopsim check quickstart --shop instances/ft10",
		RunE: func(command *cobra.Command, args []string) error {
			scenario, err := flags.load(command, args[0])
			if err != nil {
				return err
			}
			fmt.Fprint(stdout, scenario.Describe())
			estimate, err := scenario.Estimate(command.Context(), flags.out)
			if err == nil {
				_, err = fmt.Fprint(stdout, estimate)
			}
			return err
		},
	}
	flags.addTo(command)
	flags.addOutTo(command)
	return command
}

func newShowCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "show NAME",
		Short:   "Print a bundled scenario to copy and edit, or with python the file for policies in Python",
		Example: "  shopsim show small-shop > my-shop.toml\n  shopsim show python > shopsim.py",
		Args:    cobra.ExactArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return append(bundledNames(), "python"), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			text, err := scenarios.BundledText(args[0])
			if args[0] == "python" {
				text, err = policies.PythonFile(), nil
			}
			if err == nil {
				_, err = fmt.Fprint(rawStdout, text)
			}
			return err
		},
	}
}
