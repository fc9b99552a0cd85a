package main

import (
	"bytes"
	"encoding/binary"
	"os"

	"suq/flow"
	"suq/internal/velocity"
	"suq/sutrace"
)

// writeRMS turns traces of interval velocity into the bare RMS values that suktmig2d reads.
func writeRMS(from, to string) error {
	file, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	in, err := sutrace.NewReader(bytes.NewReader(file), sutrace.Options{})
	if err != nil {
		return err
	}
	var raw []byte
	err = flow.Each(in, func(t *sutrace.Trace) error {
		f, err := velocity.FromSamples(t.Data, t.T0, t.Dt, 1, false)
		if err != nil {
			return err
		}
		velocity.SampleRMS(t.Data, f, t.T0, t.Dt)
		raw, err = binary.Append(raw, binary.NativeEndian, t.Data)
		return err
	})
	if err != nil {
		return err
	}
	return os.WriteFile(to, raw, 0o600)
}
