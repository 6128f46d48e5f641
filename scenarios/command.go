package scenarios

import (
	"slices"
	"strings"

	"github.com/shopsim/shopsim/scenarios/internal/shell"
)

// arguments returns the command-line arguments that load this scenario as it was loaded.
func (s *Scenario) arguments() []string {
	arguments := []string{s.source}
	if strings.HasPrefix(s.source, "-") {
		arguments[0] = "./" + s.source
	}
	for _, shop := range s.overrides.Shops {
		arguments = append(arguments, "--shop", shop)
	}
	for _, set := range s.overrides.Sets {
		arguments = append(arguments, "--set", set)
	}
	if s.overrides.AllowCommands {
		arguments = append(arguments, "--allow-commands")
	}
	return arguments
}

// command returns a shopsim command on this scenario, for a POSIX shell.
func (s *Scenario) command(verb string, more ...string) string {
	return shell.Line(slices.Concat([]string{"shopsim", verb}, s.arguments(), more)...)
}
