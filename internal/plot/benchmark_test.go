package plot

import (
	"math"
	"testing"
)

func BenchmarkSection(b *testing.B) {
	data := make([]float32, 1501)
	for i := range data {
		data[i] = float32(math.Sin(0.4*float64(i)) * math.Sin(0.03*float64(i)))
	}
	for name, traces := range map[string]int{"wiggles": 10, "image": 20000} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s := NewSection(SectionWidth, SectionHeight, -inf, inf)
				for i := range traces {
					s.Add(numbered(data, i))
				}
				if _, err := SectionFigure(s, Display{Positions: plain.Positions, Style: Auto, Percentile: 99}).PNG(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
