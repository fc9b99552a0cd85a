package flow

import (
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Ordered streams items through read, work and write. Reads take turns, and so do
// writes, in the order of the reads; up to threads items are worked on at once.
//
// An item is storage that is used again and again: each of a few goroutines owns one,
// and a work function from newWorker, and carries it through all three stages while
// it is in that core's cache. read ends the stream with io.EOF. After any other error
// the items before the failed one are still written, and none after it.
func Ordered[T any](threads int, read func(*T) error, newWorker func() func(*T) error, write func(*T) error) error {
	line := &assemblyLine{cores: make(chan struct{}, threads)}
	line.turn.L = &line.writing
	goroutines := threads + 2 // one more each for waiting on the input and on the output
	if threads == 1 {
		goroutines = 1
	}
	var group sync.WaitGroup
	for range goroutines {
		group.Go(func() {
			var item T
			var work func(*T) error
			line.run(func() error { return read(&item) }, func() error {
				if work == nil {
					line.starting.Lock()
					func() { defer line.starting.Unlock(); work = newWorker() }()
				}
				return work(&item)
			}, func() error { return write(&item) })
		})
	}
	group.Wait()
	if errors.Is(line.err, io.EOF) {
		return nil
	}
	return line.err
}

type assemblyLine struct {
	starting sync.Mutex // newWorker need not be safe for concurrent use
	cores    chan struct{}
	ended    atomic.Bool

	reading sync.Mutex
	read    int

	writing sync.Mutex
	turn    sync.Cond
	written int
	err     error // the first, in the order of the stream
}

func (l *assemblyLine) run(read, work, write func() error) {
	for {
		l.reading.Lock()
		if l.ended.Load() {
			l.reading.Unlock()
			return
		}
		ticket, err := l.read, guarded(read)
		l.read++
		if err != nil {
			l.ended.Store(true)
		}
		l.reading.Unlock()

		if err == nil {
			l.cores <- struct{}{}
			err = guarded(work)
			<-l.cores
		}
		l.finish(ticket, err, write)
	}
}

func (l *assemblyLine) finish(ticket int, err error, write func() error) {
	l.writing.Lock()
	for l.written != ticket {
		l.turn.Wait()
	}
	l.writing.Unlock()

	// Holding the turn is enough to own err and the output.
	if l.err == nil && err == nil {
		err = guarded(write)
	}
	if l.err == nil && err != nil {
		l.err = err
		l.ended.Store(true)
	}

	l.writing.Lock()
	l.written++
	l.writing.Unlock()
	l.turn.Broadcast()
}

// Parallel calls work for every i below n, on up to threads goroutines. worker is
// below threads, and tells their scratch storage apart. Of several errors, it returns one.
func Parallel(threads, n int, work func(worker, i int) error) error {
	var next atomic.Int64
	var group errgroup.Group
	for worker := range min(threads, n) {
		group.Go(func() error {
			defer next.Store(int64(n)) // the end for all, on an error too
			return guarded(func() error {
				for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
					if err := work(worker, i); err != nil {
						return err
					}
				}
				return nil
			})
		})
	}
	return group.Wait()
}
