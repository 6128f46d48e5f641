// Command shopsim simulates a job shop under failures and noise, and shows which way of
// scheduling holds up.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
)

const (
	exitFailure     = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

func main() { os.Exit(execute()) }

func execute() int {
	ctx, stop := untilSignal()
	defer stop()

	root := newRootCommand()
	var started atomic.Pointer[cobra.Command]
	root.PersistentPreRun = func(command *cobra.Command, _ []string) {
		if command.ValidateFlagGroups() == nil {
			started.Store(command)
		}
	}
	command, err := abandonAfter(ctx, stopWithin, errDidNotStop, func() (*cobra.Command, error) {
		command, err := root.ExecuteContextC(ctx)
		return command, cmp.Or(err, stdout.flush())
	})
	var input *scenarios.InputError
	switch {
	case ctx.Err() != nil:
		complain(describeInterruption(started.Load(), err))
		return exitInterrupted
	case err == nil:
		return 0
	case started.Load() == nil || errors.Is(err, errUsage):
		complain(strings.TrimSpace(err.Error()))
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", command.CommandPath())
		return exitBadInput
	case errors.As(err, &input) || errors.Is(err, results.ErrBadFolder):
		complain(err.Error())
		return exitBadInput
	}
	complain(err.Error())
	return exitFailure
}

var errUsage = errors.New("bad usage")

func complain(message string) { fmt.Fprintln(stderr, "shopsim:", message) }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "shopsim",
		Short: "Simulate a job shop under failures and noise, and see which way of scheduling holds up",
		Example: `  shopsim run robustness
  shopsim list
  shopsim show small-shop > my-shop.toml
  shopsim check my-shop.toml
  shopsim run my-shop.toml`,
		Version:       scenarios.Version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.AddCommand(newInitCommand(), newRunCommand(), newPlanCommand(), newTraceCommand(), newCheckCommand())
	root.AddCommand(newEnvCommand(), newReportCommand(), newListCommand(), newShowCommand())
	return root
}
