package sutrace

import (
	"encoding/binary"
	"math/bits"
)

// Kind is a file format. The zero Kind means none in particular.
type Kind uint8

// The file formats.
const (
	SU Kind = iota + 1
	SEGY
)

func (k Kind) String() string {
	if k == SEGY {
		return "SEG-Y"
	}
	return "SU"
}

// Order is a byte order. The zero Order means none in particular, and acts as big-endian.
type Order uint8

// The byte orders.
const (
	BigEndian Order = iota + 1
	LittleEndian
)

// NativeOrder returns this processor's byte order.
func NativeOrder() Order {
	if binary.NativeEndian.Uint16([]byte{1, 0}) == 1 {
		return LittleEndian
	}
	return BigEndian
}

func (o Order) String() string {
	if o.little() {
		return "little-endian"
	}
	return "big-endian"
}

func (o Order) little() bool { return o == LittleEndian }

func (o Order) other() Order {
	if o.little() {
		return BigEndian
	}
	return LittleEndian
}

// These stand in for binary.ByteOrder, through which a header would escape to the heap.

func (o Order) uint16(b []byte) uint16 {
	if o.little() {
		return binary.LittleEndian.Uint16(b)
	}
	return binary.BigEndian.Uint16(b)
}

func (o Order) uint32(b []byte) uint32 {
	if o.little() {
		return binary.LittleEndian.Uint32(b)
	}
	return binary.BigEndian.Uint32(b)
}

func (o Order) uint64(b []byte) uint64 {
	if o.little() {
		return binary.LittleEndian.Uint64(b)
	}
	return binary.BigEndian.Uint64(b)
}

func (o Order) putUint16(b []byte, v uint16) {
	if o.little() {
		v = bits.ReverseBytes16(v)
	}
	binary.BigEndian.PutUint16(b, v)
}

func (o Order) putUint32(b []byte, v uint32) {
	if o.little() {
		v = bits.ReverseBytes32(v)
	}
	binary.BigEndian.PutUint32(b, v)
}

func (o Order) putUint64(b []byte, v uint64) {
	if o.little() {
		v = bits.ReverseBytes64(v)
	}
	binary.BigEndian.PutUint64(b, v)
}

// A Format says how a stream is stored. The zero Format is big-endian SU. One that
// comes from a SEG-Y reader also carries that file's headers, for a writer to repeat.
type Format struct {
	Kind  Kind
	Order Order

	file    *fileHeader
	derived bool
}

// Derived returns the format for traces that are made from a stream, but not one
// for one: SEG-Y's count of traces and its trailer are left out.
func (f Format) Derived() Format {
	f.derived = true
	return f
}

func (f Format) String() string {
	s := f.Order.String() + " " + f.Kind.String()
	if f.Kind == SEGY && f.file != nil {
		s += ", " + sampleFormats[f.file.sampleFormat].name + " samples"
	}
	return s
}
