package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios"
)

// releasedFiles returns the matches in each release's folder, which holds what it bundled, listed and wrote.
// Those folders are never made anew.
func releasedFiles(t *testing.T, pattern string) []string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join("testdata", "release*", pattern))
	if len(paths) == 0 {
		t.Fatal("nothing matches", pattern)
	}
	return paths
}

// releasedLines returns the lines that a file has in any release, each once.
func releasedLines(t *testing.T, name string) (lines []string) {
	t.Helper()
	for _, path := range releasedFiles(t, name) {
		lines = append(lines, linesOf(t, path)...)
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func linesOf(t *testing.T, path string) []string {
	t.Helper()
	return strings.FieldsFunc(read(t, path), func(r rune) bool { return r == '\n' || r == '\r' })
}

func TestReleasedScenariosLoadAndKeepTheirNames(t *testing.T) {
	t.Parallel()
	for _, path := range releasedFiles(t, "scenarios/*.toml") {
		scenario, err := scenarios.Load(path, scenarios.Overrides{})
		if err == nil {
			_, err = scenarios.BundledText(scenario.Name())
		}
		if err != nil {
			t.Error(err)
		}
	}
}

func TestReleasedScenariosRun(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		sets []string
		rows int // points x policies
	}{
		"quickstart":    {[]string{"shop.generator.count=1", "failures.downtime=0.1"}, 5},
		"small-shop":    {nil, 6 * 4},
		"dynamic-shop":  {[]string{"shop.generator.jobs=100"}, 5},
		"raman-optimal": {[]string{"shop.generator.count=1"}, 4 * 3},
	} {
		for _, path := range releasedFiles(t, "scenarios/"+name+".toml") {
			out := t.TempDir()
			scenario, err := scenarios.Load(path, scenarios.Overrides{Sets: append(c.sets, "replications=1")})
			if err == nil {
				_, err = scenario.Run(t.Context(), out, scenarios.RunOptions{})
			}
			if err != nil {
				t.Fatal(path, err)
			}
			if rows := records(t, filepath.Join(out, "results.csv")); len(rows) != c.rows {
				t.Errorf("%s has %d results, not %d", path, len(rows), c.rows)
			}
		}
	}
}

// A line of policies.txt is a type, or a type with a parameter's name, default and range.
var releasedParameter = regexp.MustCompile(`^(\w+) (\w+) = (.*) \(([^()]*)\)$`)

// valuesIn returns, as TOML, each choice of a range, or its two ends.
func valuesIn(valid string) []string {
	switch {
	case valid == "text" || valid == "a list of texts" || valid == "a table of numbers":
		return nil
	case strings.Contains(valid, " to "):
		return strings.Split(valid, " to ")
	case valid == "true, false":
		return strings.Split(valid, ", ")
	}
	return strings.Split(`"`+strings.ReplaceAll(valid, ", ", `" "`)+`"`, " ")
}

func TestReleasedPoliciesTakeTheirParameters(t *testing.T) {
	t.Parallel()
	// The releases refuse these too: they conflict with another parameter's default, or with so small a shop.
	conflicting := []string{
		`type = "anneal", hot = 0.000001`, `type = "anneal", cold = 1000000000`, `type = "pfsl", first = 10000000`,
		`type = "external", follow = "start_times", command = ["true"]`, `type = "external", follow = "priority", command = ["true"]`,
	}
	schedule := filepath.Join(t.TempDir(), "schedule.csv")
	write(t, schedule, "job,operation,machine,start\nshaft,1,saw,0\n")
	// These parameters cannot be left at their defaults.
	required := map[string]string{"schedule": fmt.Sprintf("file = %q", schedule), "external": `command = ["true"]`}
	load := func(kind, setting string) {
		if name, _, _ := strings.Cut(setting, "="); name != "" && strings.HasPrefix(required[kind], name) {
			setting = ""
		}
		keys := slices.DeleteFunc([]string{fmt.Sprintf("type = %q", kind), setting, required[kind]}, func(key string) bool { return key == "" })
		policy := strings.Join(keys, ", ")
		text := fmt.Sprintf("policies = [{ %s }]\nshop.jobs = [{ name = 'shaft', due = 1, operations = [{ machine = 'saw', time = 2 }] }]", policy)
		if _, err := scenarios.Parse("released.toml", text, scenarios.Overrides{}); err != nil && !slices.Contains(conflicting, policy) {
			t.Errorf("%s: %v", policy, err)
		}
	}
	for _, line := range releasedLines(t, "policies.txt") {
		match := releasedParameter.FindStringSubmatch(line)
		if match == nil {
			load(line, "")
			continue
		}
		for _, value := range append(valuesIn(match[4]), match[3]) {
			load(match[1], match[2]+" = "+value)
		}
	}
}

func TestReleasedPoliciesKeepTheirFacts(t *testing.T) {
	for _, line := range releasedLines(t, "facts.txt") {
		words := strings.Fields(line)
		definition, _ := policies.Lookup(words[0])
		for _, fact := range words[1:] {
			if !slices.Contains(definition.Facts, fact) {
				t.Errorf("%s lacks the fact %s", words[0], fact)
			}
		}
	}
}

// A line of flags.txt is a command and a flag, with its short form and its value if it has them.
var releasedFlag = regexp.MustCompile(`^(\w+) (?:-(\w), )?--(\S+)( \S+)?$`)

func TestReleasedCommandsKeepTheirFlags(t *testing.T) {
	root := newRootCommand()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	for _, line := range releasedLines(t, "flags.txt") {
		match := releasedFlag.FindStringSubmatch(line)
		command, short, name, takesValue := root, match[2], match[3], match[4] != ""
		if match[1] != root.Name() {
			var err error
			if command, _, err = root.Find(match[1:2]); err != nil {
				t.Errorf("%s: %v", line, err)
				continue
			}
		}
		command.InitDefaultHelpFlag()
		if flag := command.Flag(name); flag == nil || short != "" && flag.Shorthand != short || (flag.NoOptDefVal == "") != takesValue {
			t.Errorf("%s is gone, or is written in another way", line)
		}
	}
}

// Beside each scenario stand the names and headers of the tables that the release wrote for it.
func TestReleasedColumnsKeepTheirPlaces(t *testing.T) {
	t.Parallel()
	for _, path := range releasedFiles(t, "columns/*.toml") {
		t.Run(path, func(t *testing.T) {
			t.Parallel()
			dir, headers := t.TempDir(), strings.TrimSuffix(path, "toml")+"txt"
			shopsim(t, ".", "run", path, "--out", dir)
			shopsim(t, ".", "trace", path, "--policy", "spt", "--out", dir)
			shopsim(t, ".", "plan", path, "--policy", "spt", "--out", dir)
			for _, line := range linesOf(t, headers) {
				table, want, _ := strings.Cut(line, " ")
				if got := linesOf(t, filepath.Join(dir, table))[0]; !strings.HasPrefix(got+",", want+",") {
					t.Errorf("%s has the columns\n%s\nwhich do not start with\n%s", table, got, want)
				}
			}
		})
	}
}
