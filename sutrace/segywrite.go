package sutrace

import (
	"fmt"
	"math"
	"slices"

	"golang.org/x/text/encoding/charmap"
)

// Widths of words, in runs of (count, bytes).
var (
	binaryWidths    = [][2]int{{3, 4}, {24, 2}}                                 // from byte 3201
	revision2Widths = [][2]int{{3, 4}, {2, 8}, {3, 4}}                          // from byte 3261
	extensionWidths = [][2]int{{17, 8}, {2, 4}, {1, 8}, {1, 4}, {2, 2}, {2, 8}} // the first additional trace header
)

// newFileHeader returns a revision 1 header for traces that had none. It lets each
// trace state its length, because a stream's later traces cannot be foreseen.
func newFileHeader(order Order) *fileHeader {
	f := &fileHeader{order: order, revision: 1, sampleFormat: formatIEEE, variable: true}
	cards := map[int]string{1: "WRITTEN BY SUQ", 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
	for line := 1; line <= 40; line++ {
		for _, r := range fmt.Sprintf("C%2d %-76s", line, cards[line]) {
			c, _ := charmap.CodePage037.EncodeRune(r) // ASCII always has a code
			f.raw = append(f.raw, c)
		}
	}
	f.raw = append(f.raw, make([]byte, fileHeaderSize-textSize)...)
	f.raw[atRevision] = 1
	return f
}

// forOutput returns a copy in the given byte order, with a sample format that holds floats.
func (f *fileHeader) forOutput(order Order, derived bool) *fileHeader {
	out := *f
	out.raw = slices.Clone(f.raw)
	if order.little() != f.order.little() {
		out.order = order
		out.swap()
	}
	if sampleFormats[out.sampleFormat].encode == nil {
		out.sampleFormat = formatIEEE
	}
	order.putUint16(out.raw[atSampleFormat:], uint16(out.sampleFormat))
	if derived && out.revision >= 2 {
		order.putUint64(out.raw[atTraceCount:], 0)
		order.putUint32(out.raw[atTrailers:], 0)
	}
	return &out
}

func (f *fileHeader) swap() {
	swapWords(f.raw[textSize:], binaryWidths)
	swapWords(f.raw[atFixedLength:], [][2]int{{2, 2}})
	if f.revision < 2 {
		return
	}
	swapWords(f.raw[3260:], revision2Widths)
	swapWords(f.raw[atExtraHeaders+4:], [][2]int{{1, 2}, {2, 8}, {1, 4}})
	if f.raw[atRevision+1] == 1 {
		swapWords(f.raw[atExtraHeaders:], [][2]int{{2, 2}})
	} else {
		f.order.putUint32(f.raw[atExtraHeaders:], uint32(f.extraHeaders))
	}
}

// describe states the sampling of the first trace, where it differs from the input's.
func (f *fileHeader) describe(t *Trace) error {
	if ns := len(t.Data); ns != f.firstNs {
		if ns > math.MaxUint16 && f.revision < 2 {
			return fmt.Errorf("%d samples a trace do not fit SEG-Y revision %d, which holds 65535", ns, f.revision)
		}
		f.samples = ns
		f.order.putUint16(f.raw[atSamples:], uint16(min(ns, math.MaxUint16)))
		if f.revision >= 2 {
			f.order.putUint32(f.raw[atExtendedSamples:], uint32(ns))
		}
	}
	if us := t.interval; us != f.first.interval {
		if f.first.interval == 0 && f.firstNs == 0 && (us != math.Round(us) || us > math.MaxInt16) {
			f.revision, f.raw[atRevision] = 2, 2 // only revision 2 holds such an interval
			f.order.putUint32(f.raw[atByteOrderMark:], 0x01020304)
		}
		f.order.putUint16(f.raw[atInterval:], uint16(min(math.Round(us), math.MaxUint16)))
		if f.revision >= 2 {
			f.order.putUint64(f.raw[atExtendedInterval:], math.Float64bits(us))
		}
	}
	return nil
}

// appendExtension appends a trace's additional headers, or blank ones if it has none.
func (f *fileHeader) appendExtension(dst []byte, t *Trace) []byte {
	if f.extraHeaders == 0 {
		return dst
	}
	if len(t.extension) == 0 {
		return append(dst, make([]byte, f.extraHeaders*HeaderSize)...)
	}
	dst = append(dst, t.extension...)
	first := dst[len(dst)-len(t.extension):]
	if t.order.little() != f.order.little() {
		swapWords(first, extensionWidths)
	}
	if f.variable && f.order.uint32(first[atExtensionSamples:]) != 0 {
		f.order.putUint32(first[atExtensionSamples:], uint32(len(t.Data)))
	}
	return dst
}
