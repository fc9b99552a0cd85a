package sutrace

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// Limits on what a stream may claim, set well above real use.
const (
	MaxSamples             = 1 << 22 // in a trace; SU itself holds 65,535
	MaxExtendedTextHeaders = 10000   // also the limit on trailer records
	MaxExtraTraceHeaders   = 255
)

const (
	textSize       = 3200
	fileHeaderSize = 3600
)

// Offsets in the SEG-Y file header: the standard's byte numbers, less one.
const (
	atInterval         = 3216
	atSamples          = 3220
	atSampleFormat     = 3224
	atExtendedSamples  = 3268
	atExtendedInterval = 3272
	atByteOrderMark    = 3296
	atRevision         = 3500
	atFixedLength      = 3502
	atTextHeaders      = 3504
	atExtraHeaders     = 3506
	atTraceCount       = 3512
	atFirstTrace       = 3520
	atTrailers         = 3528
)

// Offsets in the first additional trace header of revision 2.
const (
	atExtensionSamples = 136
	atExtensionCount   = 156
)

// fileHeader is all that comes before a SEG-Y file's first trace, and what it means.
type fileHeader struct {
	raw   []byte
	order Order

	revision     int
	sampleFormat int
	samples      int  // 0 if the traces must say
	variable     bool // traces may state their own length
	extraHeaders int  // additional headers on each trace
	traces       uint64
	trailers     int // -1 for an unknown number

	first   Header // of the first trace
	firstNs int
	trailer []byte // known once the traces have been read
}

func (f *fileHeader) int16(at int) int  { return int(int16(f.order.uint16(f.raw[at:]))) }
func (f *fileHeader) uint16(at int) int { return int(f.order.uint16(f.raw[at:])) }
func (f *fileHeader) int32(at int) int  { return int(int32(f.order.uint32(f.raw[at:]))) }

// readFileHeader consumes the text, binary and extended text headers.
func readFileHeader(in *source, order Order) (*fileHeader, error) {
	f := &fileHeader{order: order}
	if err := f.extend(in, fileHeaderSize); err != nil {
		return nil, err
	}
	if err := f.parse(); err != nil {
		return nil, err
	}
	return f, f.readExtendedText(in)
}

func (f *fileHeader) extend(in *source, n int) error {
	more := in.peek(n)
	if len(more) < n {
		return cmp.Or(in.failure(), errors.New("the SEG-Y file ends inside its file headers, before any trace"))
	}
	f.raw = append(f.raw, more[:n]...)
	in.skip(n)
	return nil
}

func (f *fileHeader) parse() error {
	// Many writers store the revision as a 16-bit number, so the major part is in either byte.
	if major := cmp.Or(f.raw[atRevision], f.raw[atRevision+1]); major <= 2 {
		f.revision = int(major)
	}
	f.sampleFormat = f.int16(atSampleFormat)
	if f.sampleFormat == 4 {
		return errors.New("SEG-Y sample format 4 (fixed point with gain) is obsolete and is not read; convert the file to floats")
	}
	if _, ok := sampleFormats[f.sampleFormat]; !ok {
		return fmt.Errorf("SEG-Y sample format %d (bytes 3225-3226) is not in the standard", f.sampleFormat)
	}
	f.samples = f.uint16(atSamples)
	f.variable = f.revision >= 1 && f.int16(atFixedLength) == 0
	if f.revision >= 2 {
		return f.parseRevision2()
	}
	return nil
}

func (f *fileHeader) parseRevision2() error {
	if mark := f.order.uint32(f.raw[atByteOrderMark:]); mark == 0x02010403 || mark == 0x03040102 {
		return errors.New("SEG-Y with bytes swapped in pairs is not read; undo that with dd conv=swab")
	}
	f.samples = cmp.Or(max(f.int32(atExtendedSamples), 0), f.samples)
	// Revision 2.1 narrowed this count to 16 bits.
	if f.extraHeaders = f.int32(atExtraHeaders); f.raw[atRevision+1] == 1 || f.extraHeaders>>16 != 0 && f.extraHeaders&0xffff == 0 {
		f.extraHeaders = f.uint16(atExtraHeaders)
	}
	f.traces, f.trailers = f.order.uint64(f.raw[atTraceCount:]), max(f.int32(atTrailers), -1)
	switch {
	case f.samples > MaxSamples:
		return fmt.Errorf("the SEG-Y header claims %d samples a trace; the limit is %d", f.samples, MaxSamples)
	case f.extraHeaders < 0 || f.extraHeaders > MaxExtraTraceHeaders:
		return fmt.Errorf("the SEG-Y header claims %d additional trace headers; the limit is %d", f.extraHeaders, MaxExtraTraceHeaders)
	case f.trailers > MaxExtendedTextHeaders:
		return fmt.Errorf("the SEG-Y header claims %d trailer records; the limit is %d", f.trailers, MaxExtendedTextHeaders)
	}
	return nil
}

func (f *fileHeader) readExtendedText(in *source) error {
	tooMany := fmt.Errorf("the SEG-Y header claims more extended text headers than the limit of %d", MaxExtendedTextHeaders)
	if first := f.order.uint64(f.raw[atFirstTrace:]); f.revision >= 2 && first >= fileHeaderSize {
		if first > fileHeaderSize+MaxExtendedTextHeaders*textSize {
			return tooMany
		}
		return f.extend(in, int(first)-fileHeaderSize)
	}
	count := f.int16(atTextHeaders)
	if count > MaxExtendedTextHeaders {
		return tooMany
	}
	if count != -1 {
		return f.extend(in, max(count, 0)*textSize)
	}
	for range MaxExtendedTextHeaders {
		if err := f.extend(in, textSize); err != nil {
			return err
		}
		if endsText(f.raw[len(f.raw)-textSize:]) {
			return nil
		}
	}
	return tooMany
}

// trailerSize is how much of a stream's end is known not to be traces. f is nil for SU.
func (f *fileHeader) trailerSize() int {
	if f == nil || f.traces != 0 {
		return 0
	}
	return max(f.trailers, 0) * textSize
}

// endsText reports whether an extended text header holds the closing stanza.
func endsText(record []byte) bool {
	ebcdic, _ := charmap.CodePage037.NewDecoder().Bytes(record) // every byte has a meaning
	for _, text := range [][]byte{record, ebcdic} {
		if strings.Contains(strings.ReplaceAll(strings.ToLower(string(text)), " ", ""), "((seg:endtext))") {
			return true
		}
	}
	return false
}

// interval returns the sample interval in microseconds, given the first trace's header.
func (f *fileHeader) interval(first *Header) float64 {
	own, binary := first.Get(Dt), float64(f.uint16(atInterval))
	if f.revision >= 2 {
		exact := math.Float64frombits(f.order.uint64(f.raw[atExtendedInterval:]))
		if exact > 1e-9 && exact < 1e12 && (own == 0 || math.Abs(min(exact, math.MaxUint16)-own) < 1) {
			return exact
		}
		return cmp.Or(own, binary)
	}
	// Before revision 2 these words are signed.
	for _, us := range []float64{own, binary} {
		if us > 0 && us <= math.MaxInt16 {
			return us
		}
	}
	return 0
}

// traceLayout returns the number of additional headers and of samples of the trace
// that starts record, which holds its first additional header if the file has any.
func (f *fileHeader) traceLayout(record []byte) (extra, ns int) {
	extra, ns = f.extraHeaders, f.samples
	if !f.variable && ns > 0 {
		return extra, ns
	}
	if ns <= math.MaxUint16 {
		ns = cmp.Or(int(f.order.uint16(record[Ns.at:])), ns)
	}
	if extra > 0 {
		extension := record[HeaderSize:]
		extra = min(extra, cmp.Or(int(f.order.uint16(extension[atExtensionCount:])), extra))
		ns = cmp.Or(int(f.order.uint32(extension[atExtensionSamples:])), ns)
	}
	return extra, ns
}

// textShare returns the share of the non-zero bytes that are text, in ASCII or in EBCDIC.
func textShare(b []byte) float64 {
	var ascii, ebcdic int
	plain := func(r rune) bool { return r >= ' ' && r <= '~' || r == '\n' || r == '\r' || r == '\t' }
	for _, c := range b {
		if plain(rune(c)) {
			ascii++
		}
		if plain(charmap.CodePage037.DecodeByte(c)) {
			ebcdic++
		}
	}
	return float64(max(ascii, ebcdic)) / float64(max(len(b)-bytes.Count(b, []byte{0}), 1))
}
