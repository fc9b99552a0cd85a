package batch

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"suq/flow"
	"suq/flow/internal/shard"
	"suq/flow/internal/shell"
)

// runShard does shard i of pass n, unless it is finished. A task may run twice, as
// when Slurm requeues it, so each try has a folder of its own.
func (j *job) runShard(ctx context.Context, n, i int, l layout) error {
	p := j.Passes[n]
	if _, ok := p.finished(i); ok {
		return nil
	}
	tries := p.shardFolder(i) + ".tries"
	try := filepath.Join(tries, rand.Text())
	defer os.RemoveAll(try)
	err := cmp.Or(os.RemoveAll(tries), os.RemoveAll(p.shardFailed(i)), os.RemoveAll(p.shardFolder(i)), os.MkdirAll(try, 0o777))
	if err == nil {
		err = j.tryShard(ctx, n, i, l, try)
	}
	if err == nil {
		err = os.Rename(try, p.shardFolder(i))
	}
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("%s was stopped by a signal", p.Steps[0].Label)
	}
	if err != nil {
		return fmt.Errorf("%s: %w; see %s", l.name(i), err, j.log(n, i))
	}
	return nil
}

// name tells a shard in a message.
func (l layout) name(i int) string {
	name := fmt.Sprintf("shard %d of %d", i+1, len(l.Pieces))
	if piece := l.Pieces[i]; len(l.Pieces) > 1 {
		name += fmt.Sprintf(" (traces %d to %d)", piece.First+1, piece.End)
	}
	return name
}

func (j *job) tryShard(ctx context.Context, n, i int, l layout, folder string) error {
	p := j.Passes[n]
	log, err := os.Create(j.log(n, i))
	if err != nil {
		return err
	}
	defer log.Close()
	stdout, err := os.Create(filepath.Join(folder, p.Outputs[0].Part))
	if err != nil {
		return err
	}
	defer stdout.Close()
	pipe := shell.Pipe{Commands: j.commands(p, i, l, folder), Dir: j.Dir, Stdout: stdout, Log: log, MayRunDry: len(l.Pieces) > 1}
	if p.Input != "" {
		input, err := os.Open(p.Input)
		if err != nil {
			return err
		}
		defer input.Close()
		if pipe.Stdin = input; len(l.Pieces) > 1 {
			pipe.Stdin = shard.Reader(input, l.Pieces[i].Extents)
		}
	}
	var r receipt
	r.Started, err = pipe.Run(ctx)
	if err := cmp.Or(p.unchanged(l), err); err != nil {
		return err
	}
	for _, o := range p.Outputs {
		size, err := settle(filepath.Join(folder, o.Part))
		if err != nil {
			return err
		}
		r.Sizes = append(r.Sizes, size)
	}
	return save(filepath.Join(folder, doneFile), r)
}

// commands returns the pipe for shard i, with its side files sent to folder.
func (j *job) commands(p *pass, i int, l layout, folder string) []shell.Command {
	env := []string{fmt.Sprintf("SUQ_SHARD=%d", i+1), fmt.Sprintf("SUQ_SHARDS=%d", len(l.Pieces))}
	if j.Threads > 0 {
		env = append(env, fmt.Sprintf("GOMAXPROCS=%d", j.Threads)) // the default of threads=
	}
	commands := make([]shell.Command, len(p.Steps))
	for k, s := range p.Steps {
		args := slices.Clone(s.Args)
		if skipped := l.Pieces[i].First; s.FirstTrace > 0 && k < p.Counted && skipped > 0 {
			args = append(args, fmt.Sprintf("firsttrace=%d", s.FirstTrace+skipped))
		}
		own := s.Env
		if s.FirstTrace > 0 && k < p.Counted && i > 0 {
			own = []string{flow.WholeVariable + "=" + p.Input}
		}
		if k == p.Lead {
			args = append(args, l.Words...)
		}
		for _, side := range s.Sides {
			args = append(args, side.Key+"="+filepath.Join(folder, side.part(k)))
		}
		commands[k] = shell.Command{Label: s.Label, Args: args, Env: slices.Concat(own, env)}
	}
	return commands
}

// settle puts a part on the disk, where it survives its node, and returns its size.
// That is also when a network file system tells that it is full.
func settle(name string) (size int64, err error) {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE, 0o666) // a step that ran dry made none
	if err != nil {
		return 0, err
	}
	info, err := file.Stat()
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return 0, err
	}
	return info.Size(), nil
}
