// Package program runs a user's command, exchanges lines with it, and sees to it that neither it
// nor its children outlive shopsim.
package program

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shopsim/shopsim/policies/internal/external/protocol"
)

// Command is a program with its arguments, and the folder in which it runs.
type Command struct {
	Words  []string
	Folder string
}

// Program is a running command. It is a [protocol.Peer], and serves one goroutine at a time.
type Program struct {
	Conversation *protocol.Conversation

	command               Command
	group                 *group
	input, output, errors *os.File
	answers               *bufio.Reader
	tail                  tail
	// exited is closed when the process has ended, with state, and drained when its standard error has.
	exited, drained chan struct{}
	state           *os.ProcessState

	// waitingFor numbers the exchange that is under way, and is 0 if none is.
	waitingFor, timeout atomic.Int64
	exchanges           int64

	ending sync.Once
	// cause is why shopsim ended it, if it did.
	cause error
}

// start runs a command. Its standard error also goes to log, if that is set.
func start(command Command, log io.Writer) (p *Program, err error) {
	p = &Program{command: command, exited: make(chan struct{}), drained: make(chan struct{})}
	theirInput, input, inputErr := os.Pipe()
	output, theirOutput, outputErr := os.Pipe()
	standardError, theirError, errorErr := os.Pipe()
	defer closeAll(theirInput, theirOutput, theirError)
	p.input, p.output, p.errors = input, output, standardError

	process := exec.Command(command.Words[0], command.Words[1:]...)
	process.Dir, process.Stdin, process.Stdout, process.Stderr = command.Folder, theirInput, theirOutput, theirError
	if err = cmp.Or(inputErr, outputErr, errorErr); err == nil {
		p.group, err = startGroup(process)
	}
	if err != nil {
		closeAll(input, output, standardError)
		return nil, fmt.Errorf("its program cannot be started: %w", err)
	}
	p.answers, p.Conversation = bufio.NewReader(output), protocol.NewConversation(p)
	go func() {
		_ = process.Wait() // the state tells
		p.state = process.ProcessState
		p.group.kill() // a child may hold the pipes open
		close(p.exited)
	}()
	go p.drain(log)
	go p.watch()
	return p, nil
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close() // nothing is buffered, and a nil file only returns an error
	}
}

// end kills the program and its children, and returns the first cause that it was given.
func (p *Program) end(cause error) error {
	p.ending.Do(func() {
		p.cause = cause
		p.group.kill()
		await(p.exited, settleWithin)
		await(p.drained, settleWithin)
		// This frees whoever waits on a pipe that a process outside the group still holds.
		closeAll(p.input, p.output, p.errors)
	})
	return p.cause
}

// settleWithin is how long a killed program has to be gone.
const settleWithin = 250 * time.Millisecond

func await(done <-chan struct{}, limit time.Duration) bool {
	select {
	case <-done:
		return true
	case <-time.After(limit):
		return false
	}
}

// watch ends a program that takes too long. It counts ticks, and not the clock's time, so that a
// run that was suspended goes on.
func (p *Program) watch() {
	const tick = 50 * time.Millisecond
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	var exchange int64
	var waited time.Duration
	for range ticker.C {
		select {
		case <-p.exited:
			time.Sleep(exitWithin)      // its last answer may still be in the pipe
			_ = p.end(p.describeExit()) // whoever uses it next hears why
			return
		default:
		}
		if current := p.waitingFor.Load(); current != exchange && current != 0 {
			exchange, waited = current, 0
		} else if current != 0 {
			waited += tick
		}
		if timeout := time.Duration(p.timeout.Load()); waited > 0 && waited >= timeout && p.waitingFor.Load() == exchange {
			_ = p.end(fmt.Errorf("did not answer within %v s. It must read each message, and flush its output after each answer; "+
				"if it only needs longer, raise timeout", timeout.Seconds()))
			return
		}
	}
}

// Tell implements [protocol.Peer].
func (p *Program) Tell(lines []byte) error {
	defer p.time(false)()
	if _, err := p.input.Write(lines); err != nil {
		return p.lost()
	}
	return nil
}

// time counts against the timeout until its result is called.
func (p *Program) time(again bool) (stop func()) {
	if !again {
		p.exchanges++
		p.tail.sinceQuestion.Store(0)
	}
	p.waitingFor.Store(p.exchanges)
	return func() { p.waitingFor.Store(0) }
}

// fitsAnyPipe is how much can be written to a program that has read all, but is not reading now.
const fitsAnyPipe = 4096

// Ask implements [protocol.Peer].
func (p *Program) Ask(lines []byte, limit int, again bool) ([]byte, error) {
	defer p.time(again)()
	// A write fails only if the program is gone, and then what it wrote first says more.
	write := func() { _, _ = p.input.Write(lines) }
	if len(lines) <= fitsAnyPipe {
		write()
	} else {
		// A program that prints much before it reads would otherwise block both sides.
		var writing sync.WaitGroup
		writing.Go(write)
		defer writing.Wait()
	}
	line, err := protocol.ReadLine(p.answers, limit)
	switch {
	case errors.Is(err, protocol.ErrLineTooLong):
		return nil, p.Blame(fmt.Errorf("flooded its output: it wrote over %d bytes without ending the line %s. %s",
			limit, protocol.Quote(line), protocol.StrayPrint))
	case err != nil:
		return nil, p.lost()
	case p.answers.Buffered() > 0:
		line = bytes.Clone(line)
		more, _ := p.answers.Peek(p.answers.Buffered())
		more, _, _ = bytes.Cut(more, []byte("\n"))
		return nil, p.Blame(fmt.Errorf("wrote %s and then %s, where one answer was due. Only questions are answered. %s",
			protocol.Quote(line), protocol.Quote(more), protocol.StrayPrint))
	}
	return line, nil
}

// exitWithin is how long a program that has closed a pipe has to exit, so that its status can be told.
const exitWithin = time.Second

// lost returns why a pipe has closed.
func (p *Program) lost() error {
	if await(p.exited, exitWithin) {
		return p.Blame(p.describeExit())
	}
	return p.Blame(errors.New("closed its standard input or output"))
}

func (p *Program) describeExit() error {
	if p.state.Success() {
		return errors.New("exited early. It must serve one replication after another, until its standard input closes")
	}
	return fmt.Errorf("crashed (%v)", p.state)
}

// Blame implements [protocol.Peer].
func (p *Program) Blame(err error) error {
	if err = p.end(err); errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return fmt.Errorf("its program `%s` %w%s", strings.Join(p.command.Words, " "), err, p.tail.describe())
}
