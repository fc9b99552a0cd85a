package sutrace

import (
	"errors"
	"io"
	"os"
	"slices"
)

// An Extent is Size bytes of a file from Offset on, or else the bytes of Literal.
type Extent struct {
	Offset  int64
	Size    int64
	Literal []byte
}

// Part returns the extents that, read in turn, are a file of traces first to end-1,
// with the file headers and the trailer if the format has them.
func (x *Index) Part(first, end int) []Extent {
	extents := []Extent{{Size: x.offset(0)}}
	if x.stated() > 0 {
		extents = []Extent{
			{Size: atTraceCount},
			{Literal: x.reader.format.file.countWord(end - first)},
			{Offset: atTraceCount + 8, Size: x.offset(0) - atTraceCount - 8},
		}
	}
	extents = append(extents,
		Extent{Offset: x.offset(first), Size: x.offset(end) - x.offset(first)},
		Extent{Offset: x.end, Size: x.size - x.end})
	return slices.DeleteFunc(extents, func(e Extent) bool { return e.Size == 0 && e.Literal == nil })
}

func (f *fileHeader) countWord(traces int) []byte {
	word := make([]byte, 8)
	f.order.putUint64(word, uint64(traces))
	return word
}

// A Joiner puts together again what filters have made of the parts of a file. SEG-Y
// keeps the first part's file headers and one trailer. All else is joined as it is.
type Joiner struct {
	out     *os.File
	started bool
	first   *fileHeader // nil unless the parts are SEG-Y
	trailer []byte
	counted int // traces in the parts that state their number
}

// NewJoiner returns a joiner that writes to an empty file, and must be closed.
func NewJoiner(out *os.File) *Joiner { return &Joiner{out: out} }

// Add appends a part.
func (j *Joiner) Add(part *os.File) error {
	size, err := part.Seek(0, io.SeekEnd)
	if err != nil || size == 0 {
		return err
	}
	header := segyHeaderOf(io.NewSectionReader(part, 0, size))
	start, end := int64(0), size
	switch {
	case !j.started:
		j.started, j.first = true, header
	case !header.joins(j.first):
		return errors.New("the parts differ in format or in trace length, so they do not make one file")
	case header != nil:
		start = int64(len(header.raw))
	}
	if header != nil && header.trailers != 0 {
		if end, err = j.setTrailerAside(part, size); err != nil {
			return err
		}
	}
	if _, err := part.Seek(start, io.SeekStart); err != nil {
		return err
	}
	_, err = io.CopyN(j.out, part, end-start) // between files, the kernel does the copying
	return err
}

// setTrailerAside returns where the traces of a part end.
func (j *Joiner) setTrailerAside(part *os.File, size int64) (end int64, err error) {
	x, err := NewIndex(part, size, Options{Kind: SEGY})
	if err != nil {
		return 0, err
	}
	j.counted += x.stated()
	j.trailer, err = io.ReadAll(io.NewSectionReader(part, x.end, MaxExtendedTextHeaders*textSize))
	return x.end, err
}

// Close finishes the file, and leaves it open.
func (j *Joiner) Close() error {
	if _, err := j.out.Write(j.trailer); err != nil || j.counted == 0 {
		return err
	}
	_, err := j.out.WriteAt(j.first.countWord(j.counted), atTraceCount)
	return err
}

// segyHeaderOf returns a stream's file header, or nil if it is not SEG-Y.
func segyHeaderOf(r io.Reader) *fileHeader {
	in := source{r: r}
	kind, order, err := detect(in.peek(lookAhead), Options{})
	if err != nil || kind != SEGY {
		return nil
	}
	header, err := readFileHeader(&in, order)
	if err != nil {
		return nil
	}
	return header
}

// joins reports whether the traces under f can be read under first. Nil joins nil.
func (f *fileHeader) joins(first *fileHeader) bool {
	if f == nil || first == nil {
		return f == first
	}
	return f.order == first.order && f.sampleFormat == first.sampleFormat && (first.variable || f.samples == first.samples)
}
