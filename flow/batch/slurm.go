package batch

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"suq/flow/internal/engine"
)

// A submission finds the jobs of a work folder again. Every version must be able to
// read it, so as not to clear a folder that jobs are using.
type submission struct {
	Name, Cluster string
	Last          string // the folder of the last pass, which stands for the whole job
}

func (r *runner) runOnSlurm(ctx context.Context, first int) error {
	j := r.job
	script, err := j.writeScript()
	if err != nil {
		return err
	}
	l, err := j.Passes[first].layout()
	if err != nil {
		return err
	}
	var rounds []engine.Round
	for n, shards := first, len(l.Pieces); n < len(j.Passes); n++ {
		if n > first {
			shards = j.Passes[n].Shards
		}
		rounds = append(rounds, engine.Round{Tasks: tasks(n, j.Passes[n].missing(shards)), Join: task(n, theJoin)})
	}
	slurm := &engine.Slurm{Name: fmt.Sprintf("suqflow-%.6x", sha256.Sum256([]byte(j.Work))), Jobs: r.Jobs, Options: r.extra, Logs: j.logs()}
	remember := func() error {
		return save(filepath.Join(j.Work, slurmFile), submission{slurm.Name, slurm.Cluster, j.Passes[len(j.Passes)-1].Folder})
	}
	if err := remember(); err != nil { // first, in case this process is killed while it submits
		return err
	}
	ids, err := slurm.Submit(ctx, script, rounds)
	if err := cmp.Or(err, remember()); err != nil {
		_ = cancel(slurm) // the first error is the one to tell
		return err
	}
	r.Progress("submitted jobs %s", strings.Join(ids, ", "))
	return r.follow(ctx, slurm)
}

// follow waits for Slurm's jobs, unless the user has asked not to.
func (r *runner) follow(ctx context.Context, slurm *engine.Slurm) error {
	if r.Detach {
		r.Tell("the jobs are queued under the name %s; action=status tells how far they are, and action=cancel stops them", slurm.Name)
		return nil
	}
	err := slurm.Wait(ctx)
	if ctx.Err() != nil {
		return cmp.Or(cancel(slurm), errInterrupted)
	}
	if err := cmp.Or(err, r.job.failure()); err != nil {
		return err
	}
	r.finish()
	return os.Remove(filepath.Join(r.job.Work, slurmFile))
}

// cancelTime outlasts Slurm's default KillWait of 30 s.
const cancelTime = 45 * time.Second

// cancel waits until the jobs are gone, so that the flow can be run again at once.
func cancel(slurm *engine.Slurm) error {
	ctx, stop := context.WithTimeout(context.Background(), cancelTime)
	defer stop()
	if err := slurm.Cancel(ctx); err != nil {
		return fmt.Errorf("the jobs named %s may still be running: %w", slurm.Name, err)
	}
	_ = slurm.Wait(ctx) // a job that is slow to end is cancelled all the same
	return nil
}

// submitted returns the jobs of a work folder, or nil if none is queued or running.
func submitted(ctx context.Context, work string) (*engine.Slurm, submission, error) {
	var s submission
	if err := load(filepath.Join(work, slurmFile), &s); errors.Is(err, fs.ErrNotExist) {
		return nil, s, nil
	}
	slurm := &engine.Slurm{Name: s.Name, Cluster: s.Cluster}
	switch ids, err := slurm.Active(ctx); {
	case err != nil:
		return nil, s, fmt.Errorf("%w; if this flow's jobs have ended, remove %s", err, filepath.Join(work, slurmFile))
	case len(ids) == 0:
		return nil, s, nil
	}
	return slurm, s, nil
}

// queued returns the jobs that an earlier run of the same flow left running, if any.
func (r *runner) queued(ctx context.Context) (*engine.Slurm, error) {
	j := r.job
	slurm, s, err := submitted(ctx, j.Work)
	switch {
	case err != nil:
		return nil, err
	case slurm == nil:
		return nil, removeMatching(j.Work, slurmFile)
	case r.Fresh || s.Last != j.Passes[len(j.Passes)-1].Folder:
		return nil, fmt.Errorf("the Slurm jobs named %s are still at an earlier form of this flow; wait, or stop them with action=cancel", s.Name)
	}
	return slurm, nil
}

// Cancel stops the Slurm jobs of the flow. What they have finished is kept.
func (f *Flow) Cancel(ctx context.Context, opt Options) error {
	slurm, _, err := submitted(ctx, f.workFolder(opt))
	if slurm != nil {
		return cancel(slurm)
	}
	if err == nil {
		opt.Tell("this flow has no jobs on Slurm")
	}
	return err
}
