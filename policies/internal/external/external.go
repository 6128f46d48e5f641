// Package external lets a program in any language be a policy, or be trained as one. The messages
// are in the package protocol, and the care of processes in program.
package external

import (
	"context"
	"errors"
	"time"

	"github.com/shopsim/shopsim/policies/internal/external/program"
	"github.com/shopsim/shopsim/policies/internal/external/protocol"
	"github.com/shopsim/shopsim/sim"
)

// Policy asks a program for each decision. It runs only in a context from [program.Allow].
type Policy struct {
	Command program.Command
	Options protocol.Options
	// Timeout bounds the wait for each answer.
	Timeout time.Duration
}

// RunIn sets the folder in which the command runs.
func (p *Policy) RunIn(folder string) { p.Command.Folder = folder }

// Check implements [sim.Checker].
func (p *Policy) Check(*sim.Problem) error {
	if len(p.Command.Words) == 0 || p.Command.Words[0] == "" {
		return errors.New(`external needs a command, such as command = ["python3", "rule.py"]`)
	}
	return nil
}

// Controller implements [sim.Policy]. It holds a program from the start of its run to the end.
func (p *Policy) Controller(*sim.Problem, *sim.Plan) sim.Controller {
	c := &protocol.Controller{Options: p.Options}
	c.Open = func(s *sim.State) (conversation *protocol.Conversation, err error) {
		conversation, c.Close, err = p.open(s.Context(), s.Problem())
		return conversation, err
	}
	return c.ForFloor()
}

// open takes a program, if it can one that has already been told the problem.
func (p *Policy) open(ctx context.Context, problem *sim.Problem) (conversation *protocol.Conversation, giveBack func(), err error) {
	if err := p.Check(problem); err != nil {
		return nil, nil, err
	}
	taken, giveBack, err := program.Take(ctx, p.Command, p.Timeout, func(idle *program.Program) bool { return idle.Conversation.Knows(problem, p.Options) })
	if err != nil {
		return nil, nil, err
	}
	return taken.Conversation, giveBack, nil
}
