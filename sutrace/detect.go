package sutrace

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
)

// lookAhead covers two of the longest SU traces, and the header after them.
const lookAhead = 2*(HeaderSize+4*math.MaxUint16) + HeaderSize

// ErrNoTraces reports a stream without a single trace.
var ErrNoTraces = errors.New("the input holds no traces")

var compressors = map[string]string{
	"\x1f\x8b\x08": "gzip; pipe it through zcat", "BZh9": "bzip2; pipe it through bzcat",
	"\xfd7zXZ": "xz; pipe it through xzcat", "\x28\xb5\x2f\xfd": "zstd; pipe it through zstdcat",
	"PK\x03\x04": "zip; pipe it through unzip -p",
}

// detect recognises a stream from its first bytes, within what opt has fixed.
func detect(head []byte, opt Options) (Kind, Order, error) {
	if len(head) == 0 {
		return 0, 0, ErrNoTraces
	}
	suOrder, su := bestSU(head, opt.Order)
	segyOrder, segy := looksSEGY(head, opt.Order)
	switch {
	case opt.Kind == SEGY:
		return SEGY, segyOrder, nil
	case opt.Kind == SU, su.convincing():
		return SU, suOrder, nil
	}
	for magic, advice := range compressors {
		if bytes.HasPrefix(head, []byte(magic)) {
			return 0, 0, fmt.Errorf("the input is compressed with %s", advice)
		}
	}
	switch {
	case segy:
		return SEGY, segyOrder, nil
	case su.plausible:
		return SU, suOrder, nil
	case len(head) < HeaderSize:
		return 0, 0, fmt.Errorf("the input is neither SU nor SEG-Y: its %d bytes are less than one trace header", len(head))
	case textShare(head[:min(len(head), 2*fileHeaderSize)]) > 0.95 && bytes.Count(head[:HeaderSize], []byte{0}) <= HeaderSize/2:
		return 0, 0, errors.New("the input is neither SU nor SEG-Y: it is text, or a SEG-Y text header cut short")
	}
	return 0, 0, errors.New("the input is neither SU nor SEG-Y; if it is, give informat= and inendian=")
}

// looksSEGY judges by the sample format code, which only one byte order makes small.
func looksSEGY(head []byte, order Order) (Order, bool) {
	if len(head) < fileHeaderSize {
		return cmp.Or(order, BigEndian), false
	}
	if order == 0 {
		order = BigEndian
		if head[atSampleFormat] != 0 && head[atSampleFormat+1] == 0 {
			order = LittleEndian
		}
	}
	code, ns := order.uint16(head[atSampleFormat:]), order.uint16(head[atSamples:])
	zeros := func(b []byte) int { return bytes.Count(b, []byte{0}) }
	text := textShare(head[:textSize]) > 0.8 && zeros(head[:HeaderSize]) < HeaderSize-8
	mostlyUnused := zeros(head[textSize:fileHeaderSize]) > 250
	if code >= 1 && code <= 16 {
		return order, text || ns > 0 && mostlyUnused
	}
	return order, text && mostlyUnused // for the reader to name the bad code
}

// suEvidence is what comes of following the sample counts from header to header.
type suEvidence struct {
	links     int  // headers that repeat the count or the interval of the one before
	whole     bool // the last trace ends where the stream does
	broken    bool // the chain led to something that is no header
	plausible bool // the first header could be one
}

func (e suEvidence) convincing() bool { return e.whole || e.links >= 2 || e.links == 1 && e.plausible }

func (e suEvidence) rank() int {
	rank := 2 * e.links
	if e.whole {
		rank += 3
	}
	if e.broken {
		rank--
	}
	return rank
}

// sparse reports whether b could be a trace header, most of whose words are small or unused.
func sparse(b []byte) bool { return bytes.Count(b[:HeaderSize], []byte{0}) >= HeaderSize/4 }

func followSU(head []byte, order Order) (e suEvidence) {
	if len(head) < HeaderSize {
		return e
	}
	// UTF-16 text is half zeros; a header that is text by chance has more.
	if textShare(head[:HeaderSize]) > 0.95 && bytes.Count(head[:HeaderSize], []byte{0}) <= HeaderSize/2 {
		return e
	}
	var lastNs, lastDt uint16
	at := 0
	for at+HeaderSize <= len(head) {
		ns, dt := order.uint16(head[at+Ns.at:]), order.uint16(head[at+Dt.at:])
		switch {
		case ns == 0:
			e.broken = true
			return e
		case at == 0:
			e.plausible = sparse(head)
		case ns == lastNs || dt == lastDt && dt != 0:
			e.links++
		case !sparse(head[at:]):
			e.broken = true
			return e
		}
		lastNs, lastDt = ns, dt
		at += HeaderSize + 4*int(ns)
	}
	e.whole = at == len(head) && len(head) < lookAhead
	return e
}

// bestSU returns the byte order in which the stream makes the most sense as SU.
func bestSU(head []byte, forced Order) (Order, suEvidence) {
	if forced != 0 {
		return forced, followSU(head, forced)
	}
	big, little := followSU(head, BigEndian), followSU(head, LittleEndian)
	lead := float64(big.rank() - little.rank())
	if lead == 0 && len(head) >= HeaderSize { // the count reads the same both ways, or the first trace is cut short
		lead = headerVotes(head) + 3*(oddSamples(head, BigEndian, LittleEndian)-oddSamples(head, BigEndian, BigEndian))
	}
	if lead < 0 {
		return LittleEndian, little
	}
	return BigEndian, big
}

// headerVotes is positive if the first header reads better big-endian: its
// integers are smaller that way, and its interval rounder.
func headerVotes(head []byte) float64 {
	big := Header{raw: [HeaderSize]byte(head), order: BigEndian}
	little := Header{raw: big.raw, order: LittleEndian}
	votes := 0
	for _, w := range []Word{Tracl, Tracr, Fldr, Tracf, Ep, CDP, CDPT, Trid, Offset, Scalel, Scalco, Sx, Gx} {
		votes += cmp.Compare(math.Abs(little.Get(w)), math.Abs(big.Get(w)))
	}
	votes += cmp.Compare(min(little.Int(Dt)%25, 1), min(big.Int(Dt)%25, 1))
	return float64(votes)
}

// oddSamples returns the share of an SU stream's first non-zero samples that look
// like misread floats: at the edge of the range, or far in size from the one before.
// It is zero if there are too few to tell.
func oddSamples(head []byte, headers, samples Order) float64 {
	const enough, plenty, jump = 16, 4000, 24
	var seen, odd, last int
	for len(head) >= HeaderSize && seen < plenty {
		end := min(HeaderSize+4*int(headers.uint16(head[Ns.at:])), len(head))
		for b := head[HeaderSize:end]; len(b) >= 4; b = b[4:] {
			if v := samples.uint32(b); v != 0 && v != 1<<31 && v != 1<<7 { // zeros, signed in either order
				exponent := int(v >> 23 & 0xff)
				if exponent <= 1 || exponent == 0xff || seen > 0 && max(exponent-last, last-exponent) > jump {
					odd++
				}
				seen, last = seen+1, exponent
			}
		}
		head = head[end:]
	}
	if seen < enough {
		return 0
	}
	return float64(odd) / float64(seen)
}

// checkSampleOrder refuses an SU stream whose samples only make sense in the other byte order.
func checkSampleOrder(head []byte, order Order) error {
	// Traces of one repeated NaN also read better swapped, and have a message of their own.
	if len(head) >= HeaderSize+4 && order.uint32(head[HeaderSize:])&^(1<<31|1<<22) == infinity {
		return nil
	}
	if oddSamples(head, order, order) < 0.4 || oddSamples(head, order, order.other()) > 0.1 {
		return nil
	}
	name := "big"
	if order.other().little() {
		name = "little"
	}
	return fmt.Errorf("the headers are %v but the samples look %v: they differ in byte order; give sampleendian=%s to read them so",
		order, order.other(), name)
}

// sentAsText recognises an SU stream whose traces were knocked out of step by a change of line ends.
func sentAsText(head []byte) bool {
	if feeds := bytes.Count(head, []byte("\n")); feeds < 8 || feeds != bytes.Count(head, []byte("\r\n")) {
		return false
	}
	_, asIs := bestSU(head, 0)
	_, mended := bestSU(bytes.ReplaceAll(head, []byte("\r\n"), []byte("\n")), 0)
	return mended.links > asIs.links
}
