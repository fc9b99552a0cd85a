package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// join makes the files of pass n from its shards, and lays out the pass after it.
func (j *job) join(ctx context.Context, n int) error {
	p := j.Passes[n]
	if !p.done(true) {
		l, err := p.layout()
		if err != nil {
			return err
		}
		if err := cmp.Or(j.shardFailure(n, l), p.unchanged(l), p.ranDry(l)); err != nil {
			return err
		}
		if err := p.publish(ctx, len(l.Pieces)); err != nil {
			return err
		}
	}
	if err := removeMatching(p.Folder, "shard-*"); err != nil {
		return err
	}
	if n > 0 && j.Passes[n-1].Interim {
		if err := os.RemoveAll(p.Input); err != nil {
			return err
		}
	}
	if n+1 < len(j.Passes) {
		return j.Passes[n+1].layOut()
	}
	return nil
}

// shardFailure tells what became of the first shard that is not finished. One that
// says why it failed goes before one that was never started, or was killed.
func (j *job) shardFailure(n int, l layout) error {
	p := j.Passes[n]
	missing := p.missing(len(l.Pieces))
	if len(missing) == 0 {
		return nil
	}
	message := fmt.Sprintf("%s: %s did not finish, as after a kill, a time limit, a lost node or a full disk; see %s",
		l.name(missing[0]), p.Steps[0].Label, j.logs())
	for _, i := range missing {
		if reason, _ := os.ReadFile(p.shardFailed(i)); len(reason) > 0 {
			message = strings.TrimSpace(string(reason))
			break
		}
	}
	return errors.New(message + l.toRedo(missing))
}

func (l layout) toRedo(missing []int) string {
	if len(l.Pieces) == 1 {
		return ""
	}
	return fmt.Sprintf("; running again redoes %d of the %d shards", len(missing), len(l.Pieces))
}

// ranDry finds a step that had no input in any shard, which would fail a single pipe.
func (p *pass) ranDry(l layout) error {
	started := 0
	for i := range l.Pieces {
		r, _ := p.finished(i)
		started = max(started, r.Started)
	}
	if started > 0 && started < len(p.Steps) {
		return fmt.Errorf("%s wrote nothing in any shard, so %s has no input", p.Steps[started-1].Label, p.Steps[started].Label)
	}
	return nil
}

// publish joins each output beside its place, and names them only once all are whole.
func (p *pass) publish(ctx context.Context, shards int) error {
	drafts := make([]string, len(p.Outputs))
	for k, o := range p.Outputs {
		parts := make([]string, shards)
		for i := range parts {
			parts[i] = filepath.Join(p.shardFolder(i), o.Part)
		}
		// One name for each output, so that the next try replaces what a kill leaves.
		drafts[k] = filepath.Join(filepath.Dir(o.File), "."+filepath.Base(o.File)+".partial")
		defer os.Remove(drafts[k])
		if err := o.draft(ctx, drafts[k], parts); err != nil {
			return fmt.Errorf("joining the shards into %s: %w", o.File, cmp.Or(ctx.Err(), err))
		}
	}
	stamps := make([]stamp, len(p.Outputs))
	for k, o := range p.Outputs {
		err := os.Rename(drafts[k], o.File)
		if err == nil {
			stamps[k], err = stampOf(o.File)
		}
		if err != nil {
			return err
		}
	}
	return save(filepath.Join(p.Folder, doneFile), stamps)
}

func (o output) draft(ctx context.Context, name string, parts []string) error {
	if err := os.Remove(name); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	if len(parts) == 1 && os.Link(parts[0], name) == nil {
		return nil // on another file system it has to be copied
	}
	file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { file.Close() })() // fails the next write
	return cmp.Or(o.Join.Write(file, parts), file.Sync(), file.Close())
}
