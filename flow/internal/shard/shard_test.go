package shard

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"suq/sutrace"
)

// encode returns a file with a trace for each cdp, whose samples all hold value.
func encode(t rapid.TB, kind sutrace.Kind, cdps []int, length func(i int) int, value float32) []byte {
	var file bytes.Buffer
	w := sutrace.NewWriter(&file, sutrace.Format{Kind: kind})
	for i, cdp := range cdps {
		trace := sutrace.NewTrace(length(i), 0.004)
		trace.SetInt(sutrace.CDP, cdp)
		trace.SetInt(sutrace.Tracl, i+1)
		for k := range trace.Data {
			trace.Data[k] = value
		}
		if err := w.Write(trace); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func five(int) int { return 5 }

// drawLines returns the cdp of each trace. A value comes again after three lines.
func drawLines(t *rapid.T) (cdps []int) {
	for line, n := range rapid.SliceOfN(rapid.IntRange(1, 30), 1, 6).Draw(t, "lines") {
		cdps = append(cdps, slices.Repeat([]int{line % 3}, n)...)
	}
	return cdps
}

func split(t rapid.TB, file []byte, rule Rule, n int) (*sutrace.Index, []Range) {
	index, err := sutrace.NewIndex(bytes.NewReader(file), int64(len(file)), sutrace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ranges, err := Split(index, rule, n)
	if err != nil || len(ranges) > n {
		t.Fatal(ranges, err)
	}
	return index, ranges
}

// ensembles is the definition: what a program that sees only r makes. With size 0, whole lines.
func ensembles(cdps []int, r Range, size, step int) (found []Range) {
	for first, end := r.First, r.First; first < r.End; first = end {
		for end < r.End && cdps[end] == cdps[first] {
			end++
		}
		if size == 0 || end-first < size {
			found = append(found, Range{first, end})
			continue
		}
		for start := first; start+size <= end; start += step {
			found = append(found, Range{start, start + size})
		}
	}
	return found
}

func TestShardsHoldTheGathersAndEnsemblesOfTheWhole(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cdps := drawLines(t)
		rule := Rule{Word: sutrace.CDP, Size: rapid.IntRange(0, 12).Draw(t, "size"), Step: rapid.IntRange(1, 12).Draw(t, "step")}
		_, ranges := split(t, encode(t, sutrace.SU, cdps, five, 1), rule, rapid.IntRange(1, 40).Draw(t, "shards"))
		var got []Range
		for _, r := range ranges {
			got = append(got, ensembles(cdps, r, rule.Size, rule.Step)...)
		}
		if want := ensembles(cdps, Range{0, len(cdps)}, rule.Size, rule.Step); !slices.Equal(got, want) {
			t.Fatalf("shards %v hold %v, want %v", ranges, got, want)
		}
	})
}

func TestThereAreAsManyShardsAsTheInputAllows(t *testing.T) {
	file := encode(t, sutrace.SU, make([]int, 100), five, 1)
	for rule, most := range map[Rule]int{{}: 100, {Size: 41, Step: 10}: 6, {Size: 3, Step: 40}: 3, {Word: sutrace.CDP}: 1} {
		for n := 1; n <= 120; n++ {
			if _, ranges := split(t, file, rule, n); len(ranges) != min(n, most) {
				t.Fatalf("%+v in %d shards: %v", rule, n, ranges)
			}
		}
	}
}

func join(t rapid.TB, dir string, j Join, parts ...[]byte) ([]byte, error) {
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = filepath.Join(dir, strconv.Itoa(i))
		if err := os.WriteFile(names[i], part, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	out, err := os.Create(filepath.Join(dir, "joined"))
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	if err := j.Write(out, names); err != nil {
		return nil, err
	}
	return os.ReadFile(out.Name())
}

// withTrailer makes SEG-Y revision 2, with a trailer and perhaps a count of its traces.
func withTrailer(file []byte, count int) []byte {
	file[3500], file[3519], file[3531] = 2, byte(count), 1
	return append(file, bytes.Repeat([]byte("T"), 3200)...)
}

func TestPartsJoinIntoTheFile(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		cdps, spread := drawLines(t), rapid.IntRange(1, 3).Draw(t, "lengths")
		kind := rapid.SampledFrom([]sutrace.Kind{sutrace.SU, sutrace.SEGY}).Draw(t, "kind")
		file := encode(t, kind, cdps, func(i int) int { return 5 + i%spread }, 1)
		if kind == sutrace.SEGY && rapid.Bool().Draw(t, "trailer") {
			file = withTrailer(file, len(cdps)*rapid.IntRange(0, 1).Draw(t, "counted"))
		}
		index, ranges := split(t, file, Rule{}, rapid.IntRange(1, 5).Draw(t, "shards"))
		var parts [][]byte
		for _, r := range ranges {
			part, _ := io.ReadAll(Reader(bytes.NewReader(file), index.Part(r.First, r.End)))
			if own, _ := split(t, part, Rule{}, 1); own.Len() != r.End-r.First {
				t.Fatalf("%v reads as %d traces", r, own.Len())
			}
			parts = append(parts, part, nil)
		}
		if got, err := join(t, dir, rapid.SampledFrom([]Join{Stream, Table}).Draw(t, "join"), parts...); err != nil || !bytes.Equal(got, file) {
			t.Fatalf("%d bytes became %d: %v", len(file), len(got), err)
		}
	})
}

func TestJoins(t *testing.T) {
	image := func(kind sutrace.Kind, traces int, value float32) []byte {
		return encode(t, kind, make([]int, traces), five, value)
	}
	for name, c := range map[string]struct {
		Join
		parts [][]byte
		want  []byte // nil for an error
	}{
		"rows":          {Table, [][]byte{nil, []byte("a,b\n1,2\n"), []byte("a,b\n"), []byte("a,b\n3,4\n")}, []byte("a,b\n1,2\n3,4\n")},
		"other columns": {Table, [][]byte{[]byte("a,b\n1,2\n"), []byte("a\n3\n")}, nil},
		"text":          {Stream, [][]byte{[]byte("a\n"), []byte("a\n")}, []byte("a\na\n")},
		"two formats":   {Stream, [][]byte{image(sutrace.SEGY, 2, 1), image(sutrace.SU, 2, 1)}, nil},
		"sum":           {Sum, [][]byte{image(sutrace.SEGY, 3, 1e8), nil, image(sutrace.SEGY, 3, 3), image(sutrace.SEGY, 3, -1e8)}, image(sutrace.SEGY, 3, 3)},
		"longer image":  {Sum, [][]byte{image(sutrace.SU, 3, 1), image(sutrace.SU, 4, 1)}, nil},
		"shorter image": {Sum, [][]byte{image(sutrace.SU, 3, 1), image(sutrace.SU, 2, 1)}, nil},
	} {
		if got, err := join(t, t.TempDir(), c.Join, c.parts...); (err != nil) != (c.want == nil) || !bytes.Equal(got, c.want) {
			t.Errorf("%s: got %.40q, %v", name, got, err)
		}
	}
}
