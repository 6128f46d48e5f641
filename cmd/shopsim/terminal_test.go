package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/shopsim/shopsim/scenarios"
)

// controls would clear the screen, ring, return the cursor, start a C1 sequence and reverse the text.
const (
	controls       = "\x1b[2J\a\r\u009b\u202e"
	controlsInTOML = `\u001b[2J\u0007\r\u009b\u202e`
	controlsShown  = `\x1b[2J\a\r\u009b\u202e`
)

func TestUserTextReachesTheTerminalEscaped(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("file names cannot hold every byte")
	}
	t.Parallel()
	dir, file, out := t.TempDir(), "s"+controls+"\xff.toml", "o"+controls
	// The byte in the comment is not Unicode, which brings a note with the file's name.
	write(t, filepath.Join(dir, file), strings.ReplaceAll(`# caf`+"\xe9"+`
title = "title@"
replications = 2
policies = [{ type = "spt", label = "label\u202e" }]
shop.jobs = [{ name = "job\u202e", due = 1, operations = [{ machine = "machine\u202e", time = 2 }] }]
`, "@", controlsInTOML))
	for _, c := range []struct{ arguments, want []string }{
		{[]string{"check", file}, []string{"note: s@\\xff.toml", "title@", `machine\u202e`, `label\u202e`}},
		{[]string{"run", file, "--out", out}, []string{`label\u202e`, "The report is o@"}},
		{[]string{"report", out}, []string{`label\u202e`}},
		{[]string{"run", file, "--out", out, "--shard", "1/2"}, []string{"Shard 1"}},
		{[]string{"trace", file, "--out", out}, []string{"in o@"}},
		{[]string{"check", "missing" + controls}, []string{"missing@"}},
		{[]string{"check", "quickstart", "--set", "key" + controls + "=1"}, []string{"@"}},
		{[]string{"check", "--flag" + controls}, []string{"flag@"}},
		{[]string{"report", "missing" + controls}, []string{"missing@"}},
	} {
		command := exec.CommandContext(t.Context(), "shopsim", c.arguments...)
		command.Dir = dir
		output, _ := command.CombinedOutput()
		if !utf8.Valid(output) || strings.ContainsAny(string(output), "\x1b\a\r\u009b\u202e") {
			t.Errorf("%q prints control characters: %q", c.arguments, output)
			continue
		}
		for _, want := range c.want {
			if want = strings.ReplaceAll(want, "@", controlsShown); !strings.Contains(string(output), want) {
				t.Errorf("%q does not print %s:\n%s", c.arguments, want, output)
			}
		}
	}
}

func TestEscapingDoesNotDependOnHowTextIsSplit(t *testing.T) {
	const text = "Fräse\t旋盤 \ufffd C:\\x\n\x00\x7f\u0085\u2066\u2028\x9b\xe2\x80!\xe2\x80"
	const want = "Fräse\t旋盤 \ufffd C:\\x\n" + `\x00\x7f\u0085\u2066\u2028\x9b\xe2\x80!\xe2\x80`
	for size := 1; size <= len(text); size++ {
		var shown strings.Builder
		writer := escapingWriter{to: &shown}
		for part := range slices.Chunk([]byte(text), size) {
			if n, err := writer.Write(part); n != len(part) || err != nil {
				t.Fatal(n, err)
			}
		}
		if err := writer.flush(); err != nil || shown.String() != want {
			t.Errorf("in parts of %d bytes: %q, %v", size, &shown, err)
		}
	}
}

func TestAPrintedScriptKeepsNamesWithControlCharacters(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("file names cannot hold every byte")
	}
	t.Parallel()
	dir, out := t.TempDir(), "o"+controls+"\xff'\n"
	script := shopsim(t, dir, "run", "quickstart", "--replications", "1", "--slurm", "9", "--slurm-print", "--out", out)
	if strings.ContainsAny(script, "\x1b\a\r\u009b\u202e") {
		t.Errorf("the script holds control characters: %q", script)
	}
	write(t, filepath.Join(dir, "job.sh"), script)
	runShell(t, dir, "SLURM_ARRAY_TASK_ID=1 SLURM_CPUS_PER_TASK=1 sh job.sh shard")
	read(t, filepath.Join(dir, out, ".shopsim"))
}

func TestShowPrintsTheBundledFileAsItIs(t *testing.T) {
	if want, _ := scenarios.BundledText("small-shop"); shopsim(t, ".", "show", "small-shop") != want {
		t.Error("the text differs")
	}
}

func TestNothingIsPrintedPastTheEscapingWriters(t *testing.T) {
	direct := regexp.MustCompile(`os\.Std(out|err)|fmt\.Print`)
	files, _ := filepath.Glob("*.go")
	for _, file := range files {
		if found := direct.FindString(read(t, file)); found != "" && file != "terminal.go" && !strings.HasSuffix(file, "_test.go") {
			t.Errorf("%s uses %s; write to stdout or stderr of terminal.go", file, found)
		}
	}
}
