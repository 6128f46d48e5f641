package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// stopWithin is how long a command has after a signal to store its work and return. With the
// program's exit it stays under a second.
const stopWithin = 800 * time.Millisecond

var (
	errStoppedLoading = errors.New("interrupted while loading")
	errDidNotStop     = errors.New("did not stop in time")
)

// untilSignal returns a context that ends at Ctrl-C, SIGTERM or a hangup. A second Ctrl-C or SIGTERM ends the program at once.
func untilSignal() (context.Context, context.CancelFunc) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// To listen for a hangup would undo nohup.
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP) // a terminal that closes may send two
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// abandonAfter returns what work returns, or the given error if work is still going on a while
// after ctx has ended. Nothing stops the work then, so the program must exit.
func abandonAfter[T any](ctx context.Context, grace time.Duration, abandoned error, work func() (T, error)) (T, error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return result, err
	case <-time.After(grace):
		var none T
		return none, abandoned
	}
}

// describeInterruption says what a command leaves behind that ended with err after a signal. The
// command is nil if none had started.
func describeInterruption(command *cobra.Command, err error) string {
	switch {
	case err == nil:
		return "interrupted at the very end; the command's work is complete"
	case errors.Is(err, errStoppedLoading):
		return err.Error() + "; nothing was written"
	case !errors.Is(err, context.Canceled) && !errors.Is(err, errDidNotStop):
		return "interrupted, and also: " + err.Error()
	case command == nil:
		return "interrupted"
	case command.Flags().Changed("slurm"):
		return "interrupted; any jobs that were submitted go on in Slurm"
	case command.Name() == "run" && errors.Is(err, errDidNotStop):
		return "interrupted; the work stored so far is kept, and the same command goes on from there"
	case command.Name() == "run":
		return "interrupted; finished work is kept, and the same command goes on from there"
	case command.Name() == "trace" || command.Name() == "report" || command.Name() == "plan":
		return "interrupted before all files were written; the same command starts over"
	}
	return "interrupted"
}
