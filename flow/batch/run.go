package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/kballard/go-shellquote"
	"golang.org/x/sync/errgroup"

	"suq/flow/internal/engine"
	"suq/flow/internal/shell"
)

// Options say how to run a flow.
type Options struct {
	Engine  string // local, parallel or slurm
	Shards  int
	Jobs    int    // shards at once; 0 for the engine's choice
	Threads int    // for each step; 0 shares the cores out
	Work    string // absolute; empty for a folder beside the last output
	Hosts   string // GNU parallel's list
	Extra   string // the site's options for parallel or sbatch, quoted as for a shell
	Detach  bool   // leave Slurm's jobs to run
	Fresh   bool   // redo what is done

	Tell     func(format string, args ...any) // for what the user must know
	Progress func(format string, args ...any) // may be called side by side
}

// Run does whatever of the flow is not done. When ctx ends, it stops what it started.
func (f *Flow) Run(ctx context.Context, opt Options) error {
	j, err := f.newJob(opt)
	if err != nil {
		return err
	}
	r := runner{job: j, Options: opt}
	if r.extra, err = shellquote.Split(opt.Extra); err != nil {
		return fmt.Errorf("%s: %w", opt.Extra, err)
	}
	run, err := r.chooseEngine()
	if err != nil {
		return err
	}
	held, err := lock(j.Work)
	if err != nil {
		return err
	}
	defer held.Close()

	switch queued, err := r.queued(ctx); {
	case err != nil:
		return err
	case queued != nil:
		return r.follow(ctx, queued)
	}
	if opt.Fresh {
		if err := removeMatching(j.Work, filepath.Base(j.Passes[0].Folder)); err != nil {
			return err
		}
	}
	first := j.next()
	if first == len(j.Passes) {
		opt.Tell("nothing has changed since %s was made; fresh=1 makes it again", j.result())
		return nil
	}
	if old, err := loadJob(j.Work); err == nil && !opt.Fresh && old.loses(j) {
		opt.Tell("an input, a parameter or shards= has changed, so the shards of the unfinished run are of no use")
	}
	if err := j.prepare(first); err != nil {
		return err
	}
	if err := run(ctx, first); err != nil {
		if ctx.Err() != nil {
			return errInterrupted
		}
		return err
	}
	return nil
}

var errInterrupted = errors.New("interrupted; running again takes up the flow where it stopped")

// A runner is a job on its way through an engine.
type runner struct {
	job *job
	Options
	extra []string
}

// chooseEngine returns a function that runs the passes from first on.
func (r *runner) chooseEngine() (run func(ctx context.Context, first int) error, err error) {
	shards := r.runLocally
	switch r.Engine {
	case "slurm":
		return r.runOnSlurm, engine.Slurm{}.Check()
	case "parallel":
		shards, err = r.runInParallel, engine.Parallel{}.Check()
	}
	return func(ctx context.Context, first int) error { return r.passByPass(ctx, first, shards) }, err
}

// A shardRunner returns when the given shards of pass n have ended, well or badly.
type shardRunner func(ctx context.Context, n int, l layout, shards []int) error

func (r *runner) passByPass(ctx context.Context, first int, run shardRunner) error {
	for n := first; n < len(r.job.Passes); n++ {
		p := r.job.Passes[n]
		l, err := p.layout()
		if err != nil {
			return err
		}
		missing := p.missing(len(l.Pieces))
		r.Progress("%s; %d of %d shards to do", p, len(missing), len(l.Pieces))
		if len(missing) > 0 {
			err = run(ctx, n, l, missing)
		}
		if err == nil {
			err = r.job.join(ctx, n)
		}
		if err != nil {
			return err
		}
	}
	r.finish()
	return nil
}

// runLocally starts no shard after one has failed, but lets those under way finish.
func (r *runner) runLocally(ctx context.Context, n int, l layout, shards []int) error {
	cores := runtime.GOMAXPROCS(0)
	atOnce := min(cmp.Or(r.Jobs, cores), len(shards))
	j := *r.job
	j.Threads = cmp.Or(j.Threads, (cores+atOnce-1)/atOnce)
	var group errgroup.Group
	var failed atomic.Bool
	group.SetLimit(atOnce)
	for _, i := range shards {
		group.Go(func() error {
			if failed.Load() || ctx.Err() != nil {
				return ctx.Err()
			}
			err := record(j.Passes[n].shardFailed(i), j.runShard(ctx, n, i, l))
			if err != nil {
				failed.Store(true)
			} else {
				r.Progress("%s is done", l.name(i))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return fmt.Errorf("%w%s", err, l.toRedo(j.Passes[n].missing(len(l.Pieces))))
	}
	return nil
}

func (r *runner) runInParallel(ctx context.Context, n int, l layout, shards []int) error {
	script, err := r.job.writeScript()
	if err != nil {
		return err
	}
	parallel := engine.Parallel{Hosts: r.Hosts, Jobs: r.Jobs, Options: r.extra, Log: filepath.Join(r.job.logs(), "parallel.log")}
	if err := parallel.Run(ctx, script, tasks(n, shards)); err != nil {
		return err
	}
	log, _ := os.ReadFile(parallel.Log)
	err = r.job.shardFailure(n, l)
	if said := shell.LastLine(log); err != nil && said != "" && !strings.HasPrefix(said, "suqflow:") {
		err = fmt.Errorf("%w; GNU parallel said %.200q", err, said) // as when ssh cannot log in
	}
	return err
}

func tasks(pass int, shards []int) []string {
	words := make([]string, len(shards))
	for k, i := range shards {
		words[k] = task(pass, i)
	}
	return words
}

// finish points to what the steps printed, as a warning would otherwise go unseen.
func (r *runner) finish() {
	r.Progress("wrote %s", r.job.result())
	for n, p := range r.job.Passes {
		l, _ := p.layout()
		for i := range l.Pieces {
			if info, err := os.Stat(r.job.log(n, i)); err == nil && info.Size() > 0 {
				r.Tell("the steps left messages, the first in %s", r.job.log(n, i))
				return
			}
		}
	}
}

func (j *job) result() string {
	return strings.TrimPrefix(j.Passes[len(j.Passes)-1].Outputs[0].File, j.Dir+"/")
}
