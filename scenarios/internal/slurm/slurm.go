// Package slurm submits a run as a job array of shards, and a job that gathers them. Slurm does the
// placing and the retrying.
package slurm

import (
	"bytes"
	"cmp"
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
	// GatherBytes is the memory that the gathering job needs.
	GatherBytes int64
	Print, Wait bool
	Text        io.Writer
	// Claim makes the output folder ready, once nothing else speaks against the job.
	Claim func() error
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
	resources := [][2]string{{"cpus-per-task", strconv.Itoa(j.CPUs)}, {"partition", j.Partition}, {"time", j.Time}, {"mem", j.Memory}}
	for _, option := range resources {
		if option[1] != "" {
			options += fmt.Sprintf("#SBATCH --%s=%s\n", option[0], option[1])
		}
	}
	return fmt.Sprintf(`#!/bin/sh
%[1]s
# Submit the shards, and then the job that gathers them:
#   sbatch --array=1-%[2]d %[3]s shard
#   sbatch --dependency=afterany:JOBID %[7]s %[3]s gather
# If the first answer names a cluster, add --clusters=NAME to the second command.
case "$1" in
  shard) set -- --shard "$SLURM_ARRAY_TASK_ID/%[2]d" ;;
  *) set -- ;;
esac
cd %[4]s || exit
exec %[5]s run "$@" --workers "$SLURM_CPUS_PER_TASK" %[6]s
`, options, j.Shards, jobScript, shell.Line(folder), shell.Line(program), shell.Line(j.Arguments...), j.gatherMemory()), nil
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
	if err := j.prepare(ctx, out, logs, program); err != nil {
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
	options := append(array.clusterOptions(), "--dependency=afterany:"+array.number, j.gatherMemory(), logs+"/gather-%j.log")
	if j.Wait {
		options = append(options, "--wait")
	}
	gather, finish, err := sbatch(ctx, folder, append(options, jobScript, "gather")...)
	if err != nil {
		say(commandsFor(array))
		return fmt.Errorf("%w\nthe shards are submitted; when they have ended, gather them by the same command without --slurm", err)
	}
	gather.cluster = cmp.Or(gather.cluster, array.cluster)
	log := filepath.Join(folder, "gather-"+gather.number+".log")
	say(fmt.Sprintf("Job %s then gathers them.\n%s  output: %s\n", gather, commandsFor(array, gather), log))
	if err = finish(); j.Wait {
		output, _ := os.ReadFile(log) // a job that never started has none
		say("\n" + string(output))
		if err != nil && ctx.Err() != nil {
			say("The jobs go on in Slurm.\n")
		} else if err != nil {
			return fmt.Errorf("job %s did not succeed: %w", gather, err)
		}
	}
	return err
}

// prepare writes the script, and a copy of the program for it to run. The original may be
// temporary, or be rebuilt while the jobs wait.
func (j *Job) prepare(ctx context.Context, out, folder, program string) error {
	content, err := os.ReadFile(program)
	if err != nil {
		return err
	}
	key := store.KeyOf(content)
	copied := filepath.Join(folder, hex.EncodeToString(key[:4]), filepath.Base(program))
	script, err := j.script(copied)
	if err == nil {
		err = j.Claim()
	}
	if err == nil {
		err = os.MkdirAll(filepath.Dir(copied), 0o777)
	}
	if err != nil {
		return err
	}
	if err := writeProgram(copied, content); err != nil {
		return err
	}
	return (*results.Session)(nil).Write(ctx, out, results.ScriptPart, nil, func(batch *results.Batch) error {
		return batch.Create(results.ScriptFile, func(w io.Writer) error {
			_, err := io.WriteString(w, script)
			return err
		})
	})
}

// writeProgram leaves a file in place that is already right. On a network file system, replacing
// it would end the jobs that are running it.
func writeProgram(path string, content []byte) error {
	if info, err := os.Stat(path); err == nil && info.Mode()&0o100 != 0 {
		if present, err := os.ReadFile(path); err == nil && bytes.Equal(present, content) {
			return nil
		}
	}
	err := results.WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	if err != nil {
		return err
	}
	return os.Chmod(path, 0o755)
}
