// Package slurm submits a run as a job array of shards, and a job that gathers them. Slurm does the
// placing and the retrying.
package slurm

import (
	"bufio"
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/scenarios/internal/shell"
	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Job is a run for a cluster.
type Job struct {
	// Arguments follow "run" on this program's command line.
	Arguments    []string
	Shards, CPUs int
	// These are plain words, or empty.
	Partition, Time, Memory string
	Print, Wait             bool
	Text                    io.Writer
}

// Folder is the sub-folder with the script and the logs.
const Folder = "slurm"

const jobScript = "job.sh"

// script serves both jobs. What the user wrote is only in quoted words of its commands, never in
// a comment or an option.
func (j *Job) script(program string) (string, error) {
	folder, err := os.Getwd()
	if err != nil {
		return "", err
	}
	options := "#SBATCH --job-name=shopsim\n#SBATCH --requeue\n#SBATCH --open-mode=append\n"
	for _, option := range [][2]string{{"cpus-per-task", strconv.Itoa(j.CPUs)}, {"partition", j.Partition}, {"time", j.Time}, {"mem", j.Memory}} {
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
`, options, j.Shards, jobScript, shell.Line(folder), shell.Line(program), shell.Line(j.Arguments...)), nil
}

// Submit hands the job to Slurm, for an output folder.
func (j *Job) Submit(ctx context.Context, out string) error {
	say := func(text string) { _, _ = io.WriteString(j.Text, text) } // the jobs matter more than the news
	program, err := os.Executable()
	if err != nil {
		return err
	}
	if j.Print {
		script, err := j.script(program)
		say(script)
		return err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("--slurm needs Slurm's sbatch, which is not on the path; run this on a login node, or use --slurm-print")
	}
	folder := filepath.Join(out, Folder)
	// Slurm expands % anywhere in a log's path, and a backslash cannot be escaped there.
	logs, err := filepath.Abs(folder)
	if err != nil {
		return err
	} else if strings.Contains(logs, `\`) {
		return fmt.Errorf("%w %s has a backslash, so Slurm cannot write logs there", results.ErrBadFolder, logs)
	}
	if err := j.prepare(out, logs, program); err != nil {
		return err
	}
	logs = "--output=" + strings.ReplaceAll(logs, "%", "%%")
	array, finish, err := sbatch(ctx, folder, fmt.Sprintf("--array=1-%d", j.Shards), logs+"/shard-%A-%a.log", jobScript, "shard")
	if err == nil {
		err = finish()
	}
	if err != nil {
		if strings.Contains(err.Error(), "job array") {
			return fmt.Errorf("%w; --slurm must be below the MaxArraySize that 'scontrol show config' gives", err)
		}
		return err
	}
	say(fmt.Sprintf("Job %s runs the %d shards.\n", array, j.Shards))
	// With afterany the gathering job also does the work of shards that failed or ran out of time.
	options := []string{"--dependency=afterany:" + array, logs + "/gather-%j.log"}
	if j.Wait {
		options = append(options, "--wait")
	}
	gather, finish, err := sbatch(ctx, folder, append(options, jobScript, "gather")...)
	if err != nil {
		return fmt.Errorf("%w\nthe shards are submitted; when they have ended, gather them by the same command without --slurm", err)
	}
	log := filepath.Join(folder, "gather-"+gather+".log")
	say(fmt.Sprintf("Job %s then gathers them.\n  follow: squeue --jobs %s,%[1]s\n  cancel: scancel %[2]s %[1]s\n  output: %[3]s\n", gather, array, log))
	if err = finish(); j.Wait {
		output, _ := os.ReadFile(log) // a job that never started has none
		say("\n" + string(output))
		if ctx.Err() != nil {
			say("The jobs go on in Slurm.\n")
		} else if err != nil {
			return fmt.Errorf("job %s did not succeed: %w", gather, err)
		}
	}
	return err
}

// prepare writes the script, and a copy of the program for it to run. The original may be
// temporary, or be rebuilt while the jobs wait.
func (j *Job) prepare(out, folder, program string) error {
	content, err := os.ReadFile(program)
	if err != nil {
		return err
	}
	key := store.KeyOf(content)
	copied := filepath.Join(folder, hex.EncodeToString(key[:4]), filepath.Base(program))
	script, err := j.script(copied)
	if err == nil {
		err = store.Claim(out)
	}
	if err == nil {
		err = os.MkdirAll(filepath.Dir(copied), 0o777)
	}
	if err != nil {
		return err
	}
	return errors.Join(writeProgram(copied, content), writeProgram(filepath.Join(folder, jobScript), []byte(script)))
}

func writeProgram(path string, content []byte) error {
	err := results.WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	if err != nil {
		return err
	}
	return os.Chmod(path, 0o755)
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
