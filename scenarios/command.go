package scenarios

import (
	"regexp"
	"strings"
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
	return arguments
}

// command returns a shopsim command on this scenario, for a POSIX shell.
func (s *Scenario) command(verb string, more ...string) string {
	return shellLine(append(append([]string{"shopsim", verb}, s.arguments()...), more...))
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./=:,+@%-]+$`)

// shellLine quotes words so that a POSIX shell takes each as it is.
func shellLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
