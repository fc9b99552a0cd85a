package sutrace

import (
	"math"
	"slices"
)

// HeaderSize is the length of a trace header in bytes.
const HeaderSize = 240

// A Header is the header of one trace, in the byte order that it came in. It is a
// value: assignment copies it. The zero Header is empty and ready to use.
type Header struct {
	raw        [HeaderSize]byte
	order      Order
	segy       bool
	scaleTimes bool    // SEG-Y from revision 1
	interval   float64 // microseconds, as the file gives it, whatever the dt word says
}

// Kind tells which format the header came from, and so what its last 60 bytes mean.
func (h *Header) Kind() Kind {
	if h.segy {
		return SEGY
	}
	return SU
}

// Get returns a word as it is stored.
func (h *Header) Get(w Word) float64 {
	b := h.raw[w.at:]
	switch w.typ {
	case i16:
		return float64(int16(h.order.uint16(b)))
	case u16:
		return float64(h.order.uint16(b))
	case i32:
		return float64(int32(h.order.uint32(b)))
	default:
		return float64(math.Float32frombits(h.order.uint32(b)))
	}
}

// Int returns an integer word as it is stored.
func (h *Header) Int(w Word) int { return int(h.Get(w)) }

// Set stores the value nearest to v that the word can hold.
func (h *Header) Set(w Word, v float64) {
	b := h.raw[w.at:]
	nearest := func(low, high float64) int64 { return int64(math.Round(min(max(v, low), high))) }
	switch w.typ {
	case i16:
		h.order.putUint16(b, uint16(nearest(math.MinInt16, math.MaxInt16)))
	case u16:
		h.order.putUint16(b, uint16(nearest(0, math.MaxUint16)))
	case i32:
		h.order.putUint32(b, uint32(nearest(math.MinInt32, math.MaxInt32)))
	default:
		h.order.putUint32(b, math.Float32bits(float32(v)))
	}
}

// SetInt is Set for an integer.
func (h *Header) SetInt(w Word, v int) { h.Set(w, float64(v)) }

// Scaled returns a word with its scalar applied: scalco to coordinates, scalel to
// elevations and depths, and SEG-Y's time scalar to times (which stay in ms).
func (h *Header) Scaled(w Word) float64 {
	times, over := h.scale(w)
	return h.Get(w) * times / over
}

// SetScaled stores v so that Scaled returns it, as nearly as the present scalar allows.
func (h *Header) SetScaled(w Word, v float64) {
	times, over := h.scale(w)
	h.Set(w, v*over/times)
}

var timeScalars = []float64{10, 100, 1000, 10000}

func (h *Header) scale(w Word) (times, over float64) {
	word, ok := w.scalar()
	if !ok {
		return 1, 1
	}
	s := h.Get(word)
	switch {
	case s == 0, word == scalti && (!h.scaleTimes || !slices.Contains(timeScalars, math.Abs(s))):
		return 1, 1
	case s < 0:
		return 1, -s
	}
	return s, 1
}

// Midpoint returns the scaled point halfway from source to receiver, or the source
// alone where the receiver is unset.
func (h *Header) Midpoint() (x, y float64) {
	sx, sy, gx, gy := h.Scaled(Sx), h.Scaled(Sy), h.Scaled(Gx), h.Scaled(Gy)
	// A receiver at the origin is told from an unset one by the offset.
	atOrigin := math.Abs(math.Hypot(sx, sy)-math.Abs(h.Get(Offset))) <= 1
	if gx == 0 && gy == 0 && !atOrigin {
		return sx, sy
	}
	return (sx + gx) / 2, (sy + gy) / 2
}

// Widths of a header's words, in runs of (count, bytes).
var (
	commonWidths = [][2]int{{7, 4}, {4, 2}, {8, 4}, {2, 2}, {4, 4}, {46, 2}}
	suWidths     = slices.Concat(commonWidths, [][2]int{{7, 4}, {16, 2}})
	segyWidths   = slices.Concat(commonWidths, [][2]int{{5, 4}, {2, 2}, {1, 4}, {8, 2}, {1, 4}, {6, 2}})
)

// reorder changes the byte order and keeps the values.
func (h *Header) reorder(to Order) {
	if h.order.little() == to.little() {
		return
	}
	h.order = to
	if !h.segy {
		swapWords(h.raw[:], suWidths)
		return
	}
	name := [8]byte(h.raw[232:])
	swapWords(h.raw[:], segyWidths)
	if s := string(name[:]); s == "SEG00000" || s == "\xe2\xc5\xc7\xf0\xf0\xf0\xf0\xf0" {
		copy(h.raw[232:], s) // revision 2 may name the header there, in ASCII or EBCDIC
	}
}

func swapWords(b []byte, widths [][2]int) {
	for _, run := range widths {
		for range run[0] {
			slices.Reverse(b[:run[1]])
			b = b[run[1]:]
		}
	}
}
