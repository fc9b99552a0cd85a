// Package shard cuts a file of traces into ranges that can be processed apart, and
// joins what is made of them.
package shard

import (
	"bytes"
	"io"

	"suq/sutrace"
)

// A Rule says where a file may be cut. The zero Rule cuts between any two traces.
type Rule struct {
	// Word, if set, is a header word that is constant in each gather or line.
	Word sutrace.Word
	// Size and Step, if set, allow cuts inside a line too. Ensembles of Size traces
	// start every Step traces of it, for as long as they fit.
	Size, Step int
}

// A Range is traces First to End-1, counted from 0.
type Range struct{ First, End int }

// Split returns up to n ranges of about equal size, in order. They overlap where
// ensembles do. It reads only the headers of the gathers or lines at the cuts.
func Split(x *sutrace.Index, rule Rule, n int) ([]Range, error) {
	s := splitter{Index: x, Rule: rule}
	ranges := []Range{{0, x.Len()}}
	span := x.Len()
	if rule.Size > 0 {
		span += rule.Step - rule.Size // the last ensemble starts this far before the end
	}
	for i := 1; i < n; i++ {
		last := &ranges[len(ranges)-1]
		near := min(i*span/n, x.Len()-1)
		if near <= last.First {
			continue
		}
		end, next := s.cutNear(near)
		if next > last.First && next < x.Len() && x.CanLead(s.header(next)) {
			last.End = end
			ranges = append(ranges, Range{next, x.Len()})
		}
	}
	return ranges, s.err
}

type splitter struct {
	*sutrace.Index
	Rule
	line Range // the last one found
	err  error // the first in reading a header
}

func (s *splitter) header(i int) *sutrace.Header {
	h, err := s.Header(i)
	if s.err == nil {
		s.err = err
	}
	return &h
}

// cutNear returns where one range may end and the next begin, near trace i.
func (s *splitter) cutNear(i int) (end, next int) {
	if s.Word == (sutrace.Word{}) && s.Size == 0 {
		return i, i
	}
	line := s.lineAt(i)
	if s.Size > 0 {
		start := i - (i-line.First)%s.Step
		if start > line.First && start+s.Size <= line.End {
			return start - s.Step + s.Size, start
		}
	}
	if i-line.First <= line.End-i {
		return line.First, line.First
	}
	return line.End, line.End
}

// lineAt returns the gather or line that holds trace i. It walks, where a search by
// halves would be misled by a value that comes again later.
func (s *splitter) lineAt(i int) Range {
	if s.Word == (sutrace.Word{}) {
		return Range{0, s.Len()}
	}
	if i >= s.line.First && i < s.line.End {
		return s.line
	}
	value := s.header(i).Get(s.Word)
	inside := func(k int) bool { return k >= 0 && k < s.Len() && s.err == nil && s.header(k).Get(s.Word) == value }
	s.line = Range{i, i + 1}
	for inside(s.line.First - 1) {
		s.line.First--
	}
	for inside(s.line.End) {
		s.line.End++
	}
	return s.line
}

// Reader returns the extents of a file as one stream.
func Reader(file io.ReaderAt, extents []sutrace.Extent) io.Reader {
	readers := make([]io.Reader, len(extents))
	for i, e := range extents {
		readers[i] = io.NewSectionReader(file, e.Offset, e.Size)
		if len(e.Literal) > 0 {
			readers[i] = bytes.NewReader(e.Literal)
		}
	}
	return io.MultiReader(readers...)
}
