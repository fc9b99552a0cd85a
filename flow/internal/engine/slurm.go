package engine

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"suq/flow/internal/shell"
)

// Slurm submits tasks as job arrays. Its jobs are found by name, because
// squeue takes an old job's number for an error, and Slurm reuses numbers.
type Slurm struct {
	Name    string   // of every job; unique to the work
	Cluster string   // where Submit put the jobs, if not on the default cluster
	Jobs    int      // tasks of one array at once; 0 for no limit
	Options []string // the site's own, for sbatch
	Logs    string   // the folder for the jobs' output
}

// A Round is tasks that may run side by side, and the task that follows them.
type Round struct {
	Tasks []string
	Join  string
}

// Check makes sure that Slurm's commands are there.
func (Slurm) Check() error {
	for _, program := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("engine=slurm needs %s on the PATH", program)
		}
	}
	return nil
}

// Submit queues all rounds at once, so that no compute node has to submit, and
// returns the jobs' numbers. A join runs however its tasks ended, and can say
// which failed; Slurm then cancels the rounds after it. After an error the
// caller should Cancel.
func (s *Slurm) Submit(ctx context.Context, script string, rounds []Round) (ids []string, err error) {
	limit := arrayLimit(ctx)
	var afterJoin []string
	for _, round := range rounds {
		var arrays []string
		for tasks := range slices.Chunk(round.Tasks, limit) {
			indexes := fmt.Sprintf("--array=0-%d", len(tasks)-1)
			if s.Jobs > 0 {
				indexes += fmt.Sprintf("%%%d", s.Jobs)
			}
			body := fmt.Sprintf("set -- %s\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec /bin/sh %s \"$1\"", shell.Quote(tasks...), shell.Quote(script))
			id, err := s.sbatch(ctx, body, "%A_%a", append(afterJoin, indexes))
			if err != nil {
				return nil, err
			}
			arrays = append(arrays, id)
		}
		// A cancelled array counts as ended, so the join waits on the last one too.
		var conditions []string
		if len(arrays) > 0 {
			conditions = append(conditions, "afterany:"+strings.Join(arrays, ":"))
		}
		if len(ids) > 0 {
			conditions = append(conditions, "afterok:"+ids[len(ids)-1])
		}
		id, err := s.sbatch(ctx, "exec /bin/sh "+shell.Quote(script, round.Join), "%j", dependency(conditions...))
		if err != nil {
			return nil, err
		}
		ids = append(append(ids, arrays...), id)
		afterJoin = dependency("afterok:" + id)
	}
	return ids, nil
}

func dependency(conditions ...string) []string {
	if len(conditions) == 0 {
		return nil
	}
	return []string{"--dependency=" + strings.Join(conditions, ","), "--kill-on-invalid-dep=yes"}
}

// sbatch submits one script. Of an option given twice the last counts, so the
// site may refuse requeueing but cannot undo what Submit relies on.
func (s *Slurm) sbatch(ctx context.Context, body, logPattern string, options []string) (id string, err error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	args := slices.Concat(
		[]string{"--requeue", "--open-mode=append", "--chdir=/", "--output=" + s.output(logPattern)},
		s.Options, options, []string{"--parsable", "--job-name=" + s.Name})
	// An interrupted sbatch could leave a job that Cancel has not seen.
	out, err := call(context.WithoutCancel(ctx), "#!/bin/sh\n"+body+"\n", "sbatch", args...)
	if err != nil {
		return "", err
	}
	id, s.Cluster, _ = strings.Cut(shell.LastLine(out), ";")
	if _, err := strconv.Atoi(id); err != nil {
		return "", fmt.Errorf("sbatch printed %q in place of a job number", id)
	}
	return id, nil
}

// output returns sbatch's file name pattern. In it % must be doubled, and a
// backslash turns all patterns off, so such a folder gets no Slurm output.
func (s *Slurm) output(pattern string) string {
	if strings.Contains(s.Logs, `\`) {
		return os.DevNull
	}
	return filepath.Join(strings.ReplaceAll(s.Logs, "%", "%%"), "slurm-"+pattern+".out")
}

// defaultArrayLimit is slurm.conf's default MaxArraySize.
const defaultArrayLimit = 1001

var arrayLimits = regexp.MustCompile(`(?i)(?:MaxArraySize|max_array_tasks) *= *([1-9]\d*)`)

// arrayLimit returns the most tasks that this site takes in one array.
func arrayLimit(ctx context.Context) int {
	config, _ := call(ctx, "", "scontrol", "show", "config") // some sites hide it
	var limits []int
	for _, match := range arrayLimits.FindAllSubmatch(config, -1) {
		if limit, err := strconv.Atoi(string(match[1])); err == nil {
			limits = append(limits, limit)
		}
	}
	if len(limits) == 0 {
		return defaultArrayLimit
	}
	return slices.Min(limits)
}

func (s *Slurm) selection() []string {
	args := []string{"--name=" + s.Name, "--user=" + strconv.Itoa(os.Getuid())}
	if s.Cluster != "" {
		args = append(args, "--clusters="+s.Cluster)
	}
	return args
}

// Active returns the numbers of the jobs that have not ended.
func (s *Slurm) Active(ctx context.Context) (ids []string, err error) {
	out, err := call(ctx, "", "squeue", append(s.selection(), "--all", "--noheader", "--format=job %F")...)
	for line := range strings.Lines(string(out)) {
		if id, ok := strings.CutPrefix(strings.TrimSpace(line), "job "); ok {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), err
}

// Cancel cancels every job.
func (s *Slurm) Cancel(ctx context.Context) error {
	_, err := call(ctx, "", "scancel", s.selection()...)
	return err
}

const (
	// The pause between calls of squeue is a tenth of the time waited so far,
	// within these bounds: its manual asks scripts to call it sparingly.
	shortestPause, longestPause = 250 * time.Millisecond, 30 * time.Second
	// patience outlasts a restart of slurmctld, which the jobs survive.
	patience = 5 * time.Minute
)

// Wait returns when every job has ended, well or badly.
func (s *Slurm) Wait(ctx context.Context) error {
	start := time.Now()
	answered := start
	for {
		active, err := s.Active(ctx)
		switch {
		case err == nil && len(active) == 0:
			return nil
		case err == nil:
			answered = time.Now()
		case time.Since(answered) > patience:
			return fmt.Errorf("%w; the jobs may still be running", err)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(time.Since(start)/10, shortestPause), longestPause)):
		}
	}
}

// interfering matches the variables that would hide jobs from squeue and
// scancel, make sbatch block, or turn a join into an array.
var interfering = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SBATCH_WAIT=|SBATCH_ARRAY_INX=)`)

// call runs one of Slurm's commands, out of reach of the terminal's Ctrl-C.
func call(ctx context.Context, stdin, program string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), interfering.MatchString)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Stdin = strings.NewReader(stdin)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return nil, fmt.Errorf("%s failed (%w) saying %q", program, err, bytes.Join(bytes.Fields(exit.Stderr), []byte(" ")))
	}
	return out, err
}
