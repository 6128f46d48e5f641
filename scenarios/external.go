package scenarios

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios/internal/shell"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
)

// externals returns the policies that run a command, at all points.
func (s *Scenario) externals() (list []*spec.Policy) {
	for i, point := range s.study.Points {
		for _, p := range s.study.Manifest.Points[i].Policies {
			if point.Policies[p].Command != nil {
				list = append(list, &point.Policies[p])
			}
		}
	}
	return list
}

// withCommands returns a context in which some policies may run their commands, or why they may
// not. stop ends their programs.
func (s *Scenario) withCommands(
	ctx context.Context, log io.Writer, used ...*spec.Policy,
) (allowed context.Context, stop func(), err error) {
	if err := s.checkCommands(s.overrides.AllowCommands, used...); err != nil {
		return nil, nil, err
	} else if !s.overrides.AllowCommands {
		return ctx, func() {}, nil
	}
	allowed, stop = policies.AllowCommands(ctx, log)
	return allowed, stop, nil
}

func (s *Scenario) checkCommands(allowed bool, used ...*spec.Policy) error {
	var problems []string
	for _, p := range used {
		switch {
		case p.Command == nil:
		case !allowed:
			problems = appendNew(problems, fmt.Sprintf("policy %q runs the command %s, which can do all that you can; "+
				"if you trust it, add --allow-commands",
				p.Label, shell.Line(p.Command.Words...)))
		case p.Command.Fault != nil:
			problems = appendNew(problems, p.Command.Fault.Error())
		}
	}
	if problems != nil {
		return &InputError{s.source, problems}
	}
	return nil
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// describeCommands shows every command, also those of later points.
func (s *Scenario) describeCommands() string {
	const mostFiles = 10
	var lines []string
	for _, p := range s.externals() {
		c := p.Command
		line := fmt.Sprintf("Command of %s, which runs in %s and only under --allow-commands: %s\n",
			p.Label, shell.Line(c.Folder), shell.Line(c.Words...))
		if len(c.Files) > 0 {
			line += "  Its results are made anew when these change: " + shell.Line(c.Files[:min(len(c.Files), mostFiles)]...)
			if len(c.Files) > mostFiles {
				line += fmt.Sprintf(" and %d more", len(c.Files)-mostFiles)
			}
			line += "\n"
		}
		lines = appendNew(lines, line)
	}
	return strings.Join(lines, "")
}
