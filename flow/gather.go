package flow

import (
	"errors"
	"fmt"
	"io"

	"suq/sutrace"
)

// Limits on a gather, which is held in memory. A 3-D land shot with 50,000 live
// channels of 1,000 samples fits.
const (
	MaxGatherTraces  = 100_000
	MaxGatherSamples = 50_000_000
)

// Gathers streams runs of consecutive traces that share the value of key; with the
// zero Word, the whole stream is one gather. Each goroutine has its own work function,
// from newWorker. write gets the results in order, and until it returns the gather's
// traces and the work function's own storage are left alone, so a result may use them.
//
// If the stream breaks, the traces before the fault make a last gather.
func Gathers[R any](threads int, in Traces, key sutrace.Word, newWorker func() func(gather []*sutrace.Trace) (R, error), write func(R) error) error {
	type item struct {
		traces []*sutrace.Trace
		result R
	}
	g := gatherer{in: in, key: key}
	read := func(it *item) (err error) {
		it.traces, err = g.next(it.traces[:0])
		return err
	}
	worker := func() func(*item) error {
		work := newWorker()
		return func(it *item) (err error) {
			it.result, err = work(it.traces)
			return err
		}
	}
	err := Ordered(threads, read, worker, func(it *item) error { return write(it.result) })
	if err != nil && g.err != nil && !errors.Is(g.err, io.EOF) {
		return g.err // the cause, rather than what the work made of a broken gather
	}
	return err
}

type gatherer struct {
	in    Traces
	key   sutrace.Word
	ahead *sutrace.Trace // read, but not yet in a gather
	err   error
}

// next appends a gather to dst, reusing the traces that lie beyond its length.
func (g *gatherer) next(dst []*sutrace.Trace) ([]*sutrace.Trace, error) {
	keyed := g.key != sutrace.Word{}
	for samples := 0; g.err == nil; g.ahead = nil {
		if g.ahead == nil {
			if g.ahead, g.err = g.in.Next(); g.err != nil {
				break
			}
		}
		if keyed && len(dst) > 0 && g.ahead.Get(g.key) != dst[0].Get(g.key) {
			break
		}
		if samples += len(g.ahead.Data); len(dst) == MaxGatherTraces || samples > MaxGatherSamples {
			return dst, g.tooLarge(dst[0], keyed)
		}
		if n := len(dst); n < cap(dst) && dst[:n+1][n] != nil {
			dst = dst[:n+1]
		} else {
			dst = append(dst, &sutrace.Trace{})
		}
		dst[len(dst)-1].CopyFrom(g.ahead)
	}
	if len(dst) == 0 {
		return dst, g.err
	}
	return dst, nil
}

func (g *gatherer) tooLarge(first *sutrace.Trace, keyed bool) error {
	advice := "cut it with suwind"
	if keyed {
		advice = fmt.Sprintf("check that %s tells the gathers apart", g.key)
	}
	return fmt.Errorf("the gather that starts at trace %d passes the limit of %d traces or %d million samples; %s",
		first.Number, MaxGatherTraces, MaxGatherSamples/1_000_000, advice)
}
