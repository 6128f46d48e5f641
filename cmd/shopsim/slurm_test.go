package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// mockSbatch notes its arguments in $CALLS. It answers $ARRAY or $GATHER, and fails if that is empty.
const mockSbatch = `#!/bin/sh
echo "$*" >>"$CALLS"
case "$*" in
  *shard) answer=$ARRAY ;;
  *) answer=$GATHER; echo gathered >gather-102.log ;;
esac
[ -n "$answer" ] || { printf 'refused\033[2J\n' >&2; exit 1; }
echo "$answer"
`

// submitToMock returns what shopsim printed, and the arguments that each sbatch was given.
func (s study) submitToMock(array, gather string, flags ...string) (output string, calls []string) {
	s.t.Helper()
	bin := s.t.TempDir()
	write(s.t, filepath.Join(bin, "text"), mockSbatch)
	// A shell makes the program: a file that this process wrote could be busy in another test's child.
	runShell(s.t, bin, "cp text sbatch; chmod +x sbatch; : >calls")
	command := s.command("out", append(flags, "--slurm", "2")...)
	command.Env = append(os.Environ(), "PATH="+bin, "CALLS="+filepath.Join(bin, "calls"), "ARRAY="+array, "GATHER="+gather, "SBATCH_MEM_PER_NODE=")
	printed, err := command.CombinedOutput()
	if calls = strings.Split(strings.TrimSpace(read(s.t, filepath.Join(bin, "calls"))), "\n"); len(calls) != 2 || (err == nil) != (gather != "") {
		s.t.Fatalf("%v, after the calls %q\n%s", err, calls, printed)
	}
	return string(printed), calls
}

func TestEverySlurmCommandAddressesTheJobsCluster(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	for _, c := range []struct {
		array, gather string
		want          []string
	}{
		{"101", "102", []string{"squeue --jobs 101,102\n", "scancel 101 102\n", "gathered"}},
		{"101;other", "102;other", []string{"squeue --clusters=other --jobs 101,102\n", "scancel --clusters=other 101 102\n", "gathered"}},
		{"101;other", "102", []string{"scancel --clusters=other 101 102\n"}},
		{"101;other", "102;third", []string{"scancel --clusters=other 101; scancel --clusters=third 102\n"}},
		{"101;other", "", []string{"scancel --clusters=other 101\n", `refused\x1b[2J`}},
	} {
		output, calls := s.submitToMock(c.array, c.gather, "--slurm-wait")
		for _, want := range c.want {
			if !strings.Contains(output, want) {
				t.Errorf("%s, %s: %q is not in %q", c.array, c.gather, want, output)
			}
		}
		options := strings.Fields(calls[1])
		if slices.Contains(options, "--clusters=other") != (c.array != "101") || !slices.Contains(options, "--dependency=afterany:101") || !slices.Contains(options, "--wait") {
			t.Errorf("%s: the gathering job has %s", c.array, calls[1])
		}
	}
}

func TestTheGatheringJobAsksForTheMemoryThatItNeeds(t *testing.T) {
	t.Parallel()
	s, option := newStudy(t), regexp.MustCompile(`--mem=(\w+) .*gather`)
	asked := func(text string) string {
		t.Helper()
		match := option.FindStringSubmatch(text)
		if match == nil {
			t.Fatal("no memory for gathering in", text)
		}
		return match[1]
	}
	// Exact quantiles of 2 million finishing times for each of 6 jobs need 96 MB at the least.
	large := []string{"--replications", "2000000", "--slurm-memory", "2M"}
	_, calls := s.submitToMock("101", "102", large...)
	if megabytes, _ := strconv.Atoi(strings.TrimSuffix(asked(calls[1]), "M")); megabytes < 96 || strings.Contains(calls[0], "--mem") {
		t.Errorf("%q", calls)
	}
	script := shopsim(t, s.dir, s.command("out", append(large, "--slurm", "2", "--slurm-print")...).Args[1:]...)
	if asked(script) != asked(calls[1]) || !strings.Contains(script, "#SBATCH --mem=2M\n") {
		t.Error(script)
	}
	if _, calls = s.submitToMock("101", "102", "--slurm-memory", "1T"); asked(calls[1]) != "1T" {
		t.Errorf("%q", calls)
	}
}

func TestTheCopyOfTheProgramIsReplacedOnlyIfItDiffers(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	submit := func() (string, os.FileInfo) {
		s.submitToMock("101", "102")
		copies, _ := filepath.Glob(filepath.Join(s.dir, "out", "slurm", "*", "shopsim"))
		if len(copies) != 1 {
			t.Fatal(copies)
		}
		info, err := os.Stat(copies[0])
		if err != nil || info.Mode()&0o100 == 0 {
			t.Fatal("the copy cannot be run", err)
		}
		return copies[0], info
	}
	path, first := submit()
	if _, second := submit(); !os.SameFile(first, second) || !first.ModTime().Equal(second.ModTime()) {
		t.Error("an unchanged copy was replaced")
	}
	write(t, path, "damaged")
	if _, mended := submit(); mended.Size() != first.Size() {
		t.Error("a damaged copy was kept")
	}
}
