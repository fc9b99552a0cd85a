package sutrace_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"testing/iotest"

	"suq/sutrace"
)

// These helpers build files byte by byte from the standard, without the package's writer.

var (
	big    binary.ByteOrder = binary.BigEndian
	little binary.ByteOrder = binary.LittleEndian
)

// fields maps the standard's byte numbers, from 1, to values of the right width.
type fields map[int]any

func (f fields) put(b []byte, order binary.ByteOrder) []byte {
	for at, v := range f {
		if _, err := binary.Encode(b[at-1:], order, v); err != nil {
			panic(err)
		}
	}
	return b
}

func encoded(order binary.ByteOrder, samples any) []byte {
	b, err := binary.Append(nil, order, samples)
	if err != nil {
		panic(err)
	}
	return b
}

func header(order binary.ByteOrder, ns int, f fields) []byte {
	plain := fields{1: int32(1), 29: int16(1), 115: uint16(ns), 117: uint16(2000)}
	return f.put(plain.put(make([]byte, 240), order), order)
}

func trace(order binary.ByteOrder, samples []float32, f fields) []byte {
	return append(header(order, len(samples), f), encoded(order, samples)...)
}

func segy(order binary.ByteOrder, ns int, f fields, rest ...[]byte) []byte {
	head := append(bytes.Repeat([]byte("C 1 CLIENT      "), 200), make([]byte, 400)...)
	f.put(fields{3217: uint16(2000), 3221: uint16(ns), 3225: int16(5)}.put(head, order), order)
	return append(head, slices.Concat(rest...)...)
}

func wave(n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(100 * math.Sin(0.37*float64(i+1)))
	}
	return x
}

// readAll reads as from a slow pipe. It returns the traces before an error too.
func readAll(file []byte, opt sutrace.Options) (traces []*sutrace.Trace, format sutrace.Format, err error) {
	r, err := sutrace.NewReader(iotest.HalfReader(bytes.NewReader(file)), opt)
	if err != nil {
		return nil, format, err
	}
	for {
		t, err := r.Next()
		if errors.Is(err, io.EOF) {
			return traces, r.Format(), nil
		} else if err != nil {
			return traces, r.Format(), err
		}
		traces = append(traces, t.Clone())
	}
}

func writeAll(traces []*sutrace.Trace, format sutrace.Format) ([]byte, error) {
	var out bytes.Buffer
	w := sutrace.NewWriter(&out, format)
	for _, t := range traces {
		if err := w.Write(t); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return out.Bytes(), err
}
