package place

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"suq/sutrace"
)

type words map[sutrace.Word]int

// line returns 200 traces as they come from a file of a given kind.
func line(t *testing.T, kind sutrace.Kind, header func(i int) words) []sutrace.Trace {
	t.Helper()
	var file bytes.Buffer
	w := sutrace.NewWriter(&file, sutrace.Format{Kind: kind})
	for i := range 200 {
		tr := sutrace.NewTrace(5, 0.004)
		for word, v := range header(i) {
			tr.SetInt(word, v)
		}
		if err := w.Write(tr); err != nil {
			t.Fatal(err)
		}
	}
	_ = w.Close()
	r, err := sutrace.NewReader(&file, sutrace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r.Peek()
}

// estimated returns the headers that an estimator would give its Q traces.
func estimated(data []sutrace.Trace) (known []sutrace.Trace) {
	for i := 19; i < len(data); i += 23 {
		q := data[i]
		Stamp(&q)
		q.Number = len(known) + 1
		known = append(known, q)
	}
	return known
}

func TestTheKeySuitsTheHeaders(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name   string
		kind   sutrace.Kind
		header func(i int) words
		want   Key
	}{
		{"a volume", sutrace.SU, func(i int) words {
			return words{sutrace.Iline: 100 + i/20, sutrace.Xline: 2 * (i % 20), sutrace.CDP: i}
		}, Lines},
		{"a narrow volume", sutrace.SEGY, func(i int) words { return words{sutrace.Iline: 1 + i/3, sutrace.Xline: 1 + i%3} }, Lines},
		{"CDP coordinates", sutrace.SEGY, func(i int) words { return words{sutrace.CDPX: 5e5 + 25*i/2, sutrace.CDPY: 6e6, sutrace.CDP: i} }, Centre},
		{"the same bytes in SU", sutrace.SU, func(i int) words { return words{sutrace.CDPX: 5e5 + 25*i, sutrace.CDP: i} }, CDP},
		{"SU's own floats", sutrace.SU, func(i int) words { return words{sutrace.D2: 25, sutrace.F2: i, sutrace.CDP: i} }, CDP},
		{"a source alone", sutrace.SU, func(i int) words { return words{sutrace.Sx: 100 + 25*i, sutrace.CDP: 1} }, Midpoint},
		{"a vendor's values", sutrace.SEGY, func(i int) words {
			return words{sutrace.CDPX: rng.IntN(900), sutrace.CDPY: rng.IntN(50), sutrace.Iline: rng.IntN(900), sutrace.Xline: 3, sutrace.CDP: 100 + i}
		}, CDP},
		{"a vendor's values alone", sutrace.SEGY, func(int) words { return words{sutrace.Iline: rng.IntN(900), sutrace.CDP: 1} }, Number},
		{"patchy coordinates", sutrace.SU, func(i int) words { return words{sutrace.Sx: (5e5 + 25*i) * min(i%50, 1), sutrace.CDP: i} }, CDP},
		{"a constant cdp", sutrace.SU, func(i int) words { return words{sutrace.CDP: 7, sutrace.Tracl: i + 1} }, Number},
		{"nothing", sutrace.SU, func(int) words { return nil }, Number},
	} {
		data := line(t, c.kind, c.header)
		known := estimated(data)
		key, ok := Choose(KnownTraces(known), data)
		if !ok || key != c.want {
			t.Errorf("%s: %v, want %v", c.name, key, c.want)
		} else if key.Described(&known[1]) != key.Of(&data[42]) {
			t.Errorf("%s: the second Q trace is at %v, its data at %v", c.name, key.Described(&known[1]), key.Of(&data[42]))
		}
	}
}

func TestWindowedDataAreFoundByTracl(t *testing.T) {
	all := line(t, sutrace.SU, func(i int) words { return words{sutrace.Tracl: i + 1} })
	part := line(t, sutrace.SU, func(i int) words { return words{sutrace.Tracl: i + 101} })
	if key, _ := Choose(KnownTraces(estimated(all)), part); key != ByWord(sutrace.Tracl) {
		t.Error(key)
	}
}

func TestTracesAtOnePlaceAreAveraged(t *testing.T) {
	data := line(t, sutrace.SU, func(i int) words { return words{sutrace.CDP: i + 1} })
	known := []sutrace.Trace{data[5], data[5]}
	known[1].Number++
	key, _ := Choose(KnownTraces(known), data)
	sampler := Survey{Key: key, Mesh: NewMesh(KnownTraces(known)(key))}.NewSampler(func(dst []float32, i int, _ Axis) error {
		dst[0] = float32(10 * (i + 1))
		return nil
	})
	if got, err := sampler.At(&data[0], Axis{Dt: 1, N: 1}); err != nil || got[0] != 15 {
		t.Error(got, err)
	}
}
