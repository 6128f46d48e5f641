package spec

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/sim"
)

type idleCommander struct{ sim.Policy }

func (idleCommander) RunIn(string) {}

func TestAScriptCountsThoughNoWordIsItsPath(t *testing.T) {
	home := t.TempDir()
	if err := os.Mkdir(filepath.Join(home, "rules"), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"rule.py", "log.txt", "rules/__main__.py", "rules/spt.py"} {
		if err := os.WriteFile(filepath.Join(home, name), nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		words []string
		want  string
	}{
		{[]string{"python3", "-m", "rule"}, "rule.py"},
		{[]string{"python3", "-m", "rules"}, "rules/__main__.py"},
		{[]string{"sh", "-c", "python3 -m rules.spt"}, "rules/spt.py"},
		{[]string{"sh", "-c", "true;python3 'rule.py' 2> log.txt"}, "rule.py"},
	} {
		p := Policy{Command: &Command{Words: c.words}}
		p.Policy = idleCommander{}
		p.FindCommandFiles(&Files{Home: home})
		if !slices.Equal(p.Command.Files, []string{filepath.Join(home, c.want)}) {
			t.Errorf("%q depends on %q, want %s", c.words, p.Command.Files, c.want)
		}
	}
}
