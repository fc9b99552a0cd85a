package batch

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"suq/flow/internal/shell"
)

// TaskFlag is how engines call this program back. Its main must hand the two words
// after it, a work folder and a task, to [RunTask].
const TaskFlag = "--task"

// A task is shard k of pass n, written n.k and counted from 1, or as n.0 its join.
func task(pass, shard int) string { return fmt.Sprintf("%d.%d", pass+1, shard+1) }

const theJoin = -1

// writeScript writes what an engine runs for each task. A remote shell has its own
// PATH, so the script sets the one under which the steps were checked.
func (j *job) writeScript() (name string, err error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	name = filepath.Join(j.Work, "task.sh")
	text := fmt.Sprintf("export PATH=%s\nexec %s \"$1\"\n", shell.Quote(os.Getenv("PATH")), shell.Quote(self, TaskFlag, j.Work))
	return name, replace(name, []byte(text))
}

// RunTask does one task of the job in a work folder, and leaves the reason there if it fails.
func RunTask(ctx context.Context, work, task string) error {
	j, err := loadJob(work)
	if err != nil {
		return err
	}
	var n, i int
	if _, err := fmt.Sscanf(task, "%d.%d", &n, &i); err != nil || n < 1 || n > len(j.Passes) || i < 0 {
		return fmt.Errorf("the job in %s has no task %q", work, task)
	}
	n, i = n-1, i-1
	p := j.Passes[n]
	if i == theJoin {
		return record(p.joinFailed(), j.join(ctx, n))
	}
	l, err := p.layout()
	if err != nil || i >= len(l.Pieces) || p.done(false) {
		return err // arrays are submitted before it is known how many shards the input allows
	}
	return record(p.shardFailed(i), j.runShard(ctx, n, i, l))
}

func loadJob(work string) (*job, error) {
	var j job
	err := load(filepath.Join(work, jobFile), &j)
	if j.Version != stateVersion && j.Version != 0 {
		err = fmt.Errorf("%s holds state of version %d, and this suqflow reads version %d; run the flow again", work, j.Version, stateVersion)
	}
	return &j, err
}

func (p *pass) shardFailed(i int) string { return p.shardFolder(i) + ".failed" }

func (p *pass) joinFailed() string { return filepath.Join(p.Folder, "join.failed") }

func record(name string, failure error) error {
	if failure != nil {
		_ = replace(name, []byte(failure.Error()+"\n")) // the disk may be full
	}
	return failure
}
