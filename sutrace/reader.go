package sutrace

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/bits"
)

// blockSize lets a block, its samples and its output share a core's cache.
const blockSize = 256 << 10

// Options adjust how a stream is read. The zero value recognises everything.
type Options struct {
	Kind        Kind
	Order       Order
	SampleOrder Order   // for old SU files whose samples and headers differ in byte order
	Dt          float64 // replaces the sample interval, s; headers keep theirs
	DtOnlyFor   *Header // limits Dt to traces that state the same interval as this header
	ZeroNaN     bool    // read NaN and infinite samples as zero
	AnyDomain   bool    // accept traces that are not time series, or have no interval
	Skipped     int     // traces that precede this stream, if it is part of a longer one
	Opening     []Trace // the first traces of that longer one, for Peek to return
}

// A Reader reads traces from an SU or SEG-Y stream.
type Reader struct {
	in      source
	opt     Options
	format  Format
	samples sampleFormat
	size    int // bytes to read for a block

	count    int    // traces framed
	last     Header // of the last one
	err      error  // what ends the stream, once the traces before it are out
	peeked   *Block // the first block, framed ahead
	current  Block  // for Next
	position int
}

// NewReader recognises the stream and checks that it has a first trace.
func NewReader(in io.Reader, opt Options) (*Reader, error) {
	r := &Reader{in: source{r: in}, opt: opt, samples: sampleFormats[formatIEEE], size: blockSize}
	head := r.in.peek(lookAhead)
	if err := r.in.failure(); err != nil {
		return nil, err
	}
	var err error
	if r.format.Kind, r.format.Order, err = detect(head, opt); err != nil {
		return nil, err
	}
	switch {
	case r.format.Kind == SEGY:
		if r.format.file, err = readFileHeader(&r.in, r.format.Order); err != nil {
			return nil, err
		}
		r.samples = sampleFormats[r.format.file.sampleFormat]
	case sentAsText(head):
		return nil, errors.New("the SU file is damaged: every line feed has gained a carriage return, as in a transfer in text mode; copy it again as binary")
	case opt.SampleOrder == 0:
		if err := checkSampleOrder(head, r.format.Order); err != nil {
			return nil, err
		}
	}
	first := &Block{}
	if err := r.ReadBlock(first); errors.Is(err, io.EOF) {
		return nil, ErrNoTraces
	} else if err != nil {
		return nil, err
	}
	r.peeked = first
	if f := r.format.file; f != nil {
		f.first, f.firstNs = first.Traces[0].Header, len(first.stored[0])/r.samples.size
	}
	return r, nil
}

// Format returns the stream's format.
func (r *Reader) Format() Format { return r.format }

// Peek returns the first traces, one at least, without Data. It consumes nothing,
// and returns nil once reading has begun.
func (r *Reader) Peek() []Trace {
	if r.peeked == nil {
		return nil
	}
	if len(r.opt.Opening) > 0 {
		return r.opt.Opening
	}
	return r.peeked.Traces
}

// Next returns the next trace, valid until the next call, or io.EOF. A reader is
// used through Next or through ReadBlock, not both.
func (r *Reader) Next() (*Trace, error) {
	for r.position >= len(r.current.Traces) {
		r.position = 0
		if err := r.ReadBlock(&r.current); err != nil {
			return nil, err
		}
		if err := r.current.Decode(); err != nil {
			r.err = err
		}
	}
	r.position++
	return &r.current.Traces[r.position-1], nil
}

// ReadBlock fills b with the next traces, one at least, or returns io.EOF. They have
// no Data until [Block.Decode]. The whole traces before a fault come out first.
func (r *Reader) ReadBlock(b *Block) error {
	if r.peeked != nil {
		*b, r.peeked = *r.peeked, nil
		return nil
	}
	b.Traces, b.stored, b.raw = b.Traces[:0], b.stored[:0], b.raw[:0]
	b.format, b.order, b.zeroNaN = r.samples, cmp.Or(r.opt.SampleOrder, r.format.Order), r.opt.ZeroNaN
	for want := r.size; len(b.Traces) == 0 && r.err == nil; {
		b.raw = r.in.take(b.raw, want+r.format.file.trailerSize())
		want = r.frame(b, len(b.raw) < want+r.format.file.trailerSize())
	}
	if len(b.Traces) == 0 {
		return r.err
	}
	return nil
}

// ReadAt reads again a trace of this stream, given its Start and Number and the
// stream as a file. The trace lives in b. Calls may run side by side.
func (r *Reader) ReadAt(file io.ReaderAt, start int64, number int, b *Block) (*Trace, error) {
	one := Reader{opt: r.opt, format: r.format, samples: r.samples, size: HeaderSize, count: number - 1 - r.opt.Skipped}
	one.in = source{r: io.NewSectionReader(file, start, 1<<62), offset: start}
	if f := r.format.file; f != nil {
		bare := *f
		bare.trailers = 0
		one.format.file, one.last = &bare, f.first
	}
	if err := one.ReadBlock(b); err != nil {
		return nil, err
	}
	if err := b.Decode(); err != nil {
		return nil, err
	}
	return &b.Traces[0], nil
}

// frame cuts b.raw into traces and gives back what is left over. If not one trace
// is whole, it keeps the bytes and returns how many the first trace needs.
func (r *Reader) frame(b *Block, ended bool) (need int) {
	file := r.format.file
	usable, start := max(len(b.raw)-r.format.file.trailerSize(), 0), r.in.offset-int64(len(b.raw))
	at := 0
	for r.err == nil {
		if file != nil && file.trailers != 0 && file.traces > 0 && uint64(r.count) == file.traces {
			file.trailer, r.err = r.in.take(append([]byte{}, b.raw[at:]...), MaxExtendedTextHeaders*textSize), io.EOF
			return 0
		}
		var headers int
		if headers, need, r.err = r.measure(b.raw[at:usable]); r.err != nil || at+need > usable {
			break
		}
		r.err = r.add(b, b.raw[at:at+need], headers, start+int64(at))
		at += need
	}
	switch {
	case r.err != nil:
	case !ended && at > 0:
		r.in.giveBack(b.raw[at:])
	case !ended:
	case r.in.failure() != nil:
		r.err = fmt.Errorf("reading trace %d: %w", r.number(), r.in.failure())
	case at < usable:
		r.err = fmt.Errorf("the input is cut short: trace %d ends after %d bytes", r.number(), usable-at)
	default:
		r.err = io.EOF
		if usable < len(b.raw) {
			file.trailer = append([]byte{}, b.raw[usable:]...)
		}
	}
	return need
}

// number is that of the next trace.
func (r *Reader) number() int { return r.opt.Skipped + r.count + 1 }

// measure returns the bytes of headers, and in all, of the trace that starts record.
// If record is too short to tell, both are what it takes to tell.
func (r *Reader) measure(record []byte) (headers, size int, err error) {
	file, order := r.format.file, r.format.Order
	headers = HeaderSize
	if file != nil && file.extraHeaders > 0 {
		headers *= 2
	}
	if len(record) < headers {
		return headers, headers, nil
	}
	extra, ns := 0, int(order.uint16(record[Ns.at:]))
	if file != nil {
		extra, ns = file.traceLayout(record)
	} else if lastNs := r.last.Int(Ns); lastNs > 0 && ns != lastNs {
		err = r.checkChange(record)
	}
	switch {
	case ns == 0:
		err = fmt.Errorf("trace %d has no samples (ns=0); the stream is damaged there", r.number())
	case ns > MaxSamples:
		err = fmt.Errorf("trace %d claims %d samples; the limit is %d", r.number(), ns, MaxSamples)
	}
	headers = (1 + extra) * HeaderSize
	return headers, headers + ns*r.samples.size, err
}

// checkChange tells an SU trace of a new length from a stream that has lost its way.
func (r *Reader) checkChange(record []byte) error {
	ns, dt := r.format.Order.uint16(record[Ns.at:]), r.format.Order.uint16(record[Dt.at:])
	switch lastDt := r.last.Int(Dt); {
	case int(dt) == lastDt && dt != 0:
	case int(bits.ReverseBytes16(dt)) == lastDt && (dt != 0 || int(bits.ReverseBytes16(ns)) == r.last.Int(Ns)):
		return fmt.Errorf("the byte order changes at trace %d; convert the parts to one order before joining them", r.number())
	case !sparse(record):
		return fmt.Errorf("trace %d does not start with a trace header; the stream is damaged there", r.number())
	}
	return nil
}

// add appends the trace that fills record to b.
func (r *Reader) add(b *Block, record []byte, headers int, start int64) error {
	t := Trace{Number: r.number(), Start: start, extension: record[HeaderSize:headers:headers]}
	t.raw, t.order = [HeaderSize]byte(record), r.format.Order
	if file := r.format.file; file == nil {
		t.interval = cmp.Or(t.suInterval(), r.last.interval)
	} else {
		t.segy, t.scaleTimes, t.interval = true, file.revision >= 1, r.last.interval
		if r.count == 0 {
			t.interval = file.interval(&t.Header)
		}
	}
	t.T0, t.Dt = t.Scaled(Delrt)/1e3, t.interval/1e6
	if like := r.opt.DtOnlyFor; r.opt.Dt > 0 && (like == nil || like.interval == t.interval) {
		t.Dt = r.opt.Dt
	}
	if !r.opt.AnyDomain {
		if err := t.CheckTimeSeries(); err != nil {
			return err
		}
	}
	b.Traces, b.stored = append(b.Traces, t), append(b.stored, record[headers:])
	r.count, r.last = r.count+1, t.Header
	return nil
}
