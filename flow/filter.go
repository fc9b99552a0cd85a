package flow

import (
	"suq/sutrace"
)

// Map copies stdin to stdout, letting change alter each live trace in place. It is
// called from several goroutines at once; use [Job.Filter] if it needs scratch storage.
func (j *Job) Map(change func(*sutrace.Trace) error) error {
	return j.Filter(func() func(*sutrace.Trace) error { return change })
}

// Filter is Map with a function of its own, from newWorker, for each goroutine. Dead
// traces pass as they are. On an error, the traces before the bad one are written.
func (j *Job) Filter(newWorker func() func(*sutrace.Trace) error) error {
	in, err := j.Input()
	if err != nil {
		return err
	}
	out, err := j.Output(in.Format())
	if err != nil {
		return err
	}
	type batch struct {
		sutrace.Block
		err error // follows the block's traces
	}
	read := func(b *batch) error { return in.ReadBlock(&b.Block) }
	worker := func() func(*batch) error {
		change := newWorker()
		return func(b *batch) error {
			b.err = b.Decode()
			for i := range b.Traces {
				if b.Traces[i].Dead() {
					continue
				}
				if err := change(&b.Traces[i]); err != nil {
					b.Traces, b.err = b.Traces[:i], err
					break
				}
			}
			if err := out.Encode(&b.Block); err != nil {
				b.err = err
			}
			return nil
		}
	}
	return Ordered(j.Threads, read, worker, func(b *batch) error {
		if err := out.WriteBlock(&b.Block); err != nil {
			return err
		}
		return b.err
	})
}
