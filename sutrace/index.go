package sutrace

import (
	"errors"
	"fmt"
	"io"
	"sort"
)

// probes is how many headers must lie where equal lengths would put them before a
// file is taken to have traces of one length. A single odd trace shifts all after it.
const probes = 1024

// An Index finds the traces of a file without reading their samples.
type Index struct {
	file   io.ReaderAt
	size   int64
	reader *Reader
	runs   []run
	count  int
	end    int64 // of the last trace
	record [2 * HeaderSize]byte
}

// A run is consecutive traces of one size.
type run struct {
	first       int
	start, size int64
}

// NewIndex recognises a file. It visits every header only if the traces differ in length.
func NewIndex(file io.ReaderAt, size int64, opt Options) (*Index, error) {
	opt.AnyDomain, opt.SampleOrder = true, BigEndian // the samples are not looked at
	r, err := NewReader(io.NewSectionReader(file, 0, size), opt)
	if err != nil {
		return nil, err
	}
	x := &Index{file: file, size: size, reader: r, end: size - int64(r.format.file.trailerSize())}
	start := r.Peek()[0].Start
	if !x.uniform(start) {
		err = x.walk(start)
	}
	return x, err
}

// stated is the count of traces where it marks the start of a trailer, or else zero.
func (x *Index) stated() int {
	if f := x.reader.format.file; f != nil && f.trailers != 0 {
		return int(min(f.traces, uint64(x.size)))
	}
	return 0
}

// sizeAt returns the size of the trace that starts at offset, after count others.
func (x *Index) sizeAt(offset int64, count int) (int64, error) {
	n, err := x.file.ReadAt(x.record[:], offset)
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	x.reader.count = count
	_, size, err := x.reader.measure(x.record[:n])
	if err == nil && offset+int64(size) > x.end {
		err = fmt.Errorf("the input is cut short: trace %d ends after %d bytes", count+1, x.end-offset)
	}
	return int64(size), err
}

func (x *Index) uniform(start int64) bool {
	size, err := x.sizeAt(start, 0)
	if err != nil || x.stated() > 0 || (x.end-start)%size != 0 {
		return false
	}
	count := (x.end - start) / size
	for i, n := int64(1), min(count-1, probes); i <= n; i++ {
		if other, err := x.sizeAt(start+i*(count-1)/n*size, 0); err != nil || other != size {
			return false
		}
	}
	x.runs, x.count = []run{{0, start, size}}, int(count)
	return true
}

func (x *Index) walk(offset int64) error {
	for ; offset < x.end && (x.stated() == 0 || x.count < x.stated()); x.count++ {
		size, err := x.sizeAt(offset, x.count)
		if err != nil {
			return err
		}
		if len(x.runs) == 0 || x.runs[len(x.runs)-1].size != size {
			x.runs = append(x.runs, run{x.count, offset, size})
		}
		offset += size
	}
	x.end = offset
	return nil
}

// Len returns the number of traces.
func (x *Index) Len() int { return x.count }

// offset returns where trace i starts, or for Len where the last one ends.
func (x *Index) offset(i int) int64 {
	r := x.runs[sort.Search(len(x.runs), func(k int) bool { return x.runs[k].first > i })-1]
	return r.start + int64(i-r.first)*r.size
}

// Header reads the header of trace i, counted from 0.
func (x *Index) Header(i int) (Header, error) {
	h := x.reader.Peek()[0].Header
	_, err := x.file.ReadAt(h.raw[:], x.offset(i))
	return h, err
}

// CanLead reports whether a stream that starts at the trace with this header gets
// the sample interval that the whole file gives it.
func (x *Index) CanLead(h *Header) bool {
	return h.Get(Dt) == x.reader.Peek()[0].Get(Dt) || h.Kind() == SU && h.Get(Dt) != 0
}
