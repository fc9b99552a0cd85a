// Package testkit holds what the tests of several packages share. No program imports it.
package testkit

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"

	"suq/sutrace"
)

// Near fails the test unless got is within the tolerance of want. NaN is near nothing.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.5g, want %.5g within %g", what, got, want, tolerance)
	}
}

// Must takes a call's results, and ends the test on its error: Must(parse(text))(t).
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// Encode returns traces as an SU stream.
func Encode(t testing.TB, traces ...*sutrace.Trace) []byte {
	t.Helper()
	var stream bytes.Buffer
	w := sutrace.NewWriter(&stream, sutrace.Format{})
	for _, trace := range traces {
		if err := w.Write(trace); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return stream.Bytes()
}

// File writes a file that lasts as long as the test, and returns its path.
func File(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
