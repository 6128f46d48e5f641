package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/internal/shell"
	"github.com/shopsim/shopsim/scenarios/results"
)

// slurmFlags turn a run into a job array of shards, and a job that gathers them.
type slurmFlags struct {
	shards, cpus            int
	partition, time, memory string
	print, wait             bool
}

const (
	slurmFolder = "slurm"
	jobScript   = "job.sh"
)

func (f *slurmFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.IntVar(&f.shards, "slurm", 0, "submit `N` shards to Slurm, and a job that gathers them")
	flags.StringVar(&f.partition, "slurm-partition", "", "ask for this partition `NAME`")
	flags.StringVar(&f.time, "slurm-time", "", "ask for this `TIME` for each job, such as 2:00:00")
	flags.StringVar(&f.memory, "slurm-memory", "", "ask for this `SIZE` for each job, such as 1G")
	flags.IntVar(&f.cpus, "slurm-cpus", 1, "ask for `N` cores for each job, and use as many workers")
	flags.BoolVar(&f.print, "slurm-print", false, "print the job script, and submit nothing")
	flags.BoolVar(&f.wait, "slurm-wait", false, "wait for the gathering job, and print its output")
	for _, pair := range [][2]string{{"slurm", "shard"}, {"slurm", "workers"}, {"slurm-print", "slurm-wait"}} {
		command.MarkFlagsMutuallyExclusive(pair[0], pair[1])
	}
}

func (f *slurmFlags) check(command *cobra.Command) error {
	given := command.Flags().Changed
	for _, name := range []string{"partition", "time", "memory", "cpus", "print", "wait"} {
		switch flag := command.Flags().Lookup("slurm-" + name); {
		case !flag.Changed:
		case !given("slurm"):
			return fmt.Errorf("%w: --%s needs --slurm N", errUsage, flag.Name)
		case !shell.IsPlain(flag.Value.String()):
			return fmt.Errorf("%w: --%s %q is not a value that Slurm takes", errUsage, flag.Name, flag.Value)
		}
	}
	if given("slurm") && (f.shards < 1 || f.cpus < 1) {
		return fmt.Errorf("%w: --slurm and --slurm-cpus must be at least 1", errUsage)
	}
	return nil
}

// script serves both jobs. What the user wrote is only in quoted words of its commands, never in
// a comment or an option.
func (f *slurmFlags) script(arguments []string) (string, error) {
	program, err := os.Executable()
	folder, folderErr := os.Getwd()
	if err = errors.Join(err, folderErr); err != nil {
		return "", err
	}
	options := "#SBATCH --job-name=shopsim\n#SBATCH --requeue\n#SBATCH --open-mode=append\n"
	for _, option := range [][2]string{{"cpus-per-task", strconv.Itoa(f.cpus)}, {"partition", f.partition}, {"time", f.time}, {"mem", f.memory}} {
		if option[1] != "" {
			options += fmt.Sprintf("#SBATCH --%s=%s\n", option[0], option[1])
		}
	}
	return fmt.Sprintf(`#!/bin/sh
%[1]s
# Submit the shards, and then the job that gathers them:
#   sbatch --array=1-%[2]d %[3]s shard
#   sbatch --dependency=afterany:JOBID %[3]s gather
case "$1" in
  shard) set -- --shard "$SLURM_ARRAY_TASK_ID/%[2]d" ;;
  *) set -- ;;
esac
cd %[4]s || exit
exec %[5]s run "$@" --workers "$SLURM_CPUS_PER_TASK" %[6]s
`, options, f.shards, jobScript, shell.Line(folder), shell.Line(program), shell.Line(arguments...)), nil
}

// submit hands a run with these arguments to Slurm.
func (f *slurmFlags) submit(ctx context.Context, out string, arguments []string) error {
	script, err := f.script(arguments)
	if err != nil || f.print {
		fmt.Print(script)
		return err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("--slurm needs Slurm's sbatch, which is not on the path; run this on a login node, or use --slurm-print")
	}
	folder := filepath.Join(out, slurmFolder)
	// Slurm expands % anywhere in a log's path, and a backslash cannot be escaped there.
	logs, err := filepath.Abs(folder)
	if err != nil {
		return err
	} else if strings.Contains(logs, `\`) {
		return fmt.Errorf("%w: Slurm cannot write logs under %s, which has a backslash", errUsage, logs)
	}
	logs = "--output=" + strings.ReplaceAll(logs, "%", "%%")
	if err := writeScript(out, folder, script); err != nil {
		return err
	}
	array, finish, err := sbatch(ctx, folder, fmt.Sprintf("--array=1-%d", f.shards), logs+"/shard-%A-%a.log", jobScript, "shard")
	if err == nil {
		err = finish()
	}
	if err != nil {
		if strings.Contains(err.Error(), "job array") {
			return fmt.Errorf("%w; --slurm must be below the MaxArraySize that 'scontrol show config' gives", err)
		}
		return err
	}
	fmt.Printf("Job %s runs the %d shards.\n", array, f.shards)
	// With afterany the gathering job also does the work of shards that failed or ran out of time.
	options := []string{"--dependency=afterany:" + array, logs + "/gather-%j.log"}
	if f.wait {
		options = append(options, "--wait")
	}
	gather, finish, err := sbatch(ctx, folder, append(options, jobScript, "gather")...)
	if err != nil {
		return fmt.Errorf("%w\nthe shards are submitted; when they have ended, gather them by the same command without --slurm", err)
	}
	log := filepath.Join(folder, "gather-"+gather+".log")
	fmt.Printf("Job %s then gathers them.\n  follow: squeue --jobs %s,%[1]s\n  cancel: scancel %[2]s %[1]s\n  output: %[3]s\n", gather, array, log)
	if err = finish(); f.wait {
		output, _ := os.ReadFile(log) // a job that never started has none
		fmt.Printf("\n%s", output)
		if ctx.Err() != nil {
			complain("the jobs go on in Slurm")
		} else if err != nil {
			return fmt.Errorf("job %s did not succeed: %w", gather, err)
		}
	}
	return err
}

func writeScript(out, folder, script string) error {
	if err := results.Claim(out); err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	return results.WriteFile(filepath.Join(folder, jobScript), func(w io.Writer) error {
		_, err := io.WriteString(w, script)
		return err
	})
}

// sbatch returns a job's id as soon as it is known. finish waits for sbatch itself to end.
func sbatch(ctx context.Context, folder string, arguments ...string) (id string, finish func() error, err error) {
	command := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, arguments...)...)
	var complaints bytes.Buffer
	command.Dir, command.Stderr = folder, &complaints
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return "", nil, err
	}
	finish = func() error {
		if err := command.Wait(); err != nil {
			return fmt.Errorf("sbatch ended with %w", errors.Join(err, errorOf(complaints.String())))
		}
		return nil
	}
	// A site's wrapper may print other lines. The id may be followed by ";cluster".
	for lines := bufio.NewScanner(output); lines.Scan(); {
		id, _, _ = strings.Cut(strings.TrimSpace(lines.Text()), ";")
		if _, err := strconv.ParseUint(id, 10, 64); err == nil {
			return id, finish, nil
		}
	}
	if err = finish(); err == nil {
		err = errors.New("sbatch printed no job id")
	}
	return "", nil, err
}

func errorOf(text string) error {
	if text = strings.TrimSpace(text); text != "" {
		return errors.New(text)
	}
	return nil
}
