package sutrace

import (
	"bytes"
	"fmt"
	"io"
	"math"
)

// A Writer writes traces as an SU or SEG-Y stream. Headers change only where the
// format needs it: IBM floats stay IBM, and integer samples become IEEE floats.
type Writer struct {
	out     io.Writer
	format  Format
	file    *fileHeader // nil for SU
	samples sampleFormat
	started bool
	buffer  []byte
}

// NewWriter returns a writer, which must be closed.
func NewWriter(out io.Writer, format Format) *Writer {
	w := &Writer{out: out, format: format, samples: sampleFormats[formatIEEE]}
	if format.Kind == SEGY {
		from := format.file
		if from == nil {
			from = newFileHeader(format.Order)
		}
		w.file = from.forOutput(format.Order, format.derived)
		w.samples = sampleFormats[w.file.sampleFormat]
	}
	return w
}

// Write writes one trace, through a buffer.
func (w *Writer) Write(t *Trace) error {
	if err := w.admit(t); err != nil {
		return err
	}
	var err error
	if w.buffer, err = w.appendTrace(w.buffer, t); err != nil || len(w.buffer) < blockSize {
		return err
	}
	return w.flush()
}

// Encode prepares the traces of b for WriteBlock. Calls may run side by side. On an
// error, Traces keeps those before the bad one.
func (w *Writer) Encode(b *Block) (err error) {
	b.encoded = reserve(b.encoded[:0], len(b.raw))
	for i := range b.Traces {
		if b.encoded, err = w.appendTrace(b.encoded, &b.Traces[i]); err != nil {
			b.Traces = b.Traces[:i]
			return err
		}
	}
	return nil
}

// WriteBlock writes a block that Encode has prepared.
func (w *Writer) WriteBlock(b *Block) error {
	for i := range b.Traces {
		if err := w.admit(&b.Traces[i]); err != nil {
			return err
		}
	}
	if err := w.flush(); err != nil {
		return err
	}
	_, err := w.out.Write(b.encoded)
	return err
}

// Close writes what is buffered, and the input's SEG-Y trailer if it had one. It
// leaves the underlying stream open.
func (w *Writer) Close() error {
	if from := w.format.file; from != nil && w.file != nil && w.started && !w.format.derived {
		w.buffer = append(w.buffer, from.trailer...)
		// The input may have broken off before its trailer. Without blanks in its place, a
		// reader would take the last traces for it.
		w.buffer = append(w.buffer, bytes.Repeat([]byte{' '}, max(from.trailerSize()-len(from.trailer), 0))...)
	}
	return w.flush()
}

func (w *Writer) flush() error {
	if len(w.buffer) == 0 {
		return nil
	}
	_, err := w.out.Write(w.buffer)
	w.buffer = w.buffer[:0]
	return err
}

// admit starts a SEG-Y file at its first trace, and checks later traces against it.
func (w *Writer) admit(t *Trace) error {
	f := w.file
	if f == nil {
		return nil
	}
	if !w.started {
		if err := f.describe(t); err != nil {
			return err
		}
		w.buffer, w.started, f.first = append(w.buffer, f.raw...), true, t.Header
	}
	if !f.variable && f.samples > 0 && len(t.Data) != f.samples {
		return fmt.Errorf("a trace of %d samples does not fit a SEG-Y file of %d a trace; give format=su", len(t.Data), f.samples)
	}
	if t.interval != f.first.interval {
		return fmt.Errorf("the sample interval changes at trace %d, which SEG-Y cannot hold; give format=su", t.Number)
	}
	return nil
}

// appendTrace appends a trace's bytes to dst, or nothing if it fails.
func (w *Writer) appendTrace(dst []byte, t *Trace) ([]byte, error) {
	h := t.Header
	if err := w.convert(&h, len(t.Data)); err != nil {
		return dst, fmt.Errorf("trace %d: %w", t.Number, err)
	}
	before := len(dst)
	dst = append(dst, h.raw[:]...)
	if w.file != nil {
		dst = w.file.appendExtension(dst, t)
	}
	at, size := len(dst), len(t.Data)*w.samples.size
	dst = reserve(dst, size)[:at+size]
	if w.samples.encode(dst[at:], t.Data, w.format.Order) >= infinity {
		return dst[:before], fmt.Errorf("the result for trace %d is too large for 32-bit floats; scale the input down", t.Number)
	}
	return dst, nil
}

// convert makes a header say in the output's format what it said in its own.
func (w *Writer) convert(h *Header, ns int) error {
	h.reorder(w.format.Order)
	toSEGY := w.file != nil
	if h.segy && toSEGY && (!h.scaleTimes || w.format.file != nil && w.format.file.revision >= 1) {
		return nil
	}
	if !toSEGY && ns > math.MaxUint16 {
		return fmt.Errorf("%d samples do not fit SU, which holds 65535; keep the data in SEG-Y", ns)
	}
	h.SetInt(Ns, ns)
	if h.segy || toSEGY {
		delay := h.Scaled(Delrt)
		if delay < math.MinInt16 || delay > math.MaxInt16 {
			return fmt.Errorf("a delay of %g ms does not fit delrt without a scalar; keep the data in SEG-Y", delay)
		}
		h.Set(Delrt, delay)
		if h.segy = toSEGY; toSEGY {
			h.Set(scalti, 0)
		}
		h.setInterval(h.interval)
	}
	return nil
}
