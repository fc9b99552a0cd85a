package batch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

// Status prints each pass, how it is cut and how far it has come. It returns the
// reason if a run has ended without finishing.
func (f *Flow) Status(ctx context.Context, out io.Writer, opt Options) error {
	j, err := f.newJob(opt)
	if err != nil {
		return err
	}
	slurm, _, err := submitted(ctx, j.Work)
	if err != nil {
		return err
	}
	var text strings.Builder
	next := j.next()
	for n, p := range j.Passes {
		state := "to do"
		if l, err := p.layout(); n < next {
			state = "done"
		} else if n == next && err == nil {
			state = fmt.Sprintf("%d of %d shards done", len(l.Pieces)-len(p.missing(len(l.Pieces))), len(l.Pieces))
		}
		fmt.Fprintf(&text, "pass %d: %s; %s\n", n+1, p, state)
	}
	if slurm != nil {
		fmt.Fprintf(&text, "jobs named %s are queued or running\n", slurm.Name)
	}
	if _, err := io.WriteString(out, text.String()); err != nil || slurm != nil || next == len(j.Passes) {
		return err
	}
	if _, err := os.Stat(j.Passes[next].Folder); err != nil || isLocked(j.Work) {
		return nil //nolint:nilerr // not begun, or under way
	}
	return j.failure()
}

func isLocked(work string) bool {
	held, err := lock(work)
	held.Close()
	return err != nil
}

// failure tells from the work folder why a job that has ended is not done.
func (j *job) failure() error {
	n := j.next()
	if n == len(j.Passes) {
		return nil
	}
	for _, p := range j.Passes[max(n-1, 0) : n+1] { // a join also lays out the pass after it
		if reason, _ := os.ReadFile(p.joinFailed()); len(reason) > 0 && (p == j.Passes[n] || !j.Passes[n].laidOut()) {
			return errors.New(strings.TrimSpace(string(reason)))
		}
	}
	if l, err := j.Passes[n].layout(); err == nil {
		if err := j.shardFailure(n, l); err != nil {
			return err
		}
	}
	return fmt.Errorf("the join of pass %d did not finish; see %s, and run the flow again", n+1, j.logs())
}

func (p *pass) laidOut() bool {
	_, err := p.layout()
	return err == nil
}
