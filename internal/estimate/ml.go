package estimate

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"suq/internal/table"
)

func init() { register("ml", likelihood{}) }

// likelihood is the method that fits signal and noise in all windows at once.
type likelihood struct{}

// Estimate implements [Method].
func (likelihood) Estimate(p *Problem) []table.Row {
	rows := make([]table.Row, 0, len(p.Windows))
	for j := 1; j < len(p.Windows); j++ {
		row := p.Row(j-1, j)
		if row.Status == "" {
			f := p.fitted()
			upper, _ := slices.BinarySearch(f.windows, j-1)
			row.Estimate(f.invQ(upper), f.sd[upper])
		}
		rows = append(rows, row)
	}
	return rows
}

// fitted returns the problem's fit, or nil if it has too few cells for one.
func (p *Problem) fitted() *fit {
	if !p.tried {
		p.tried = true
		if c := newCells(p); len(c.stripes) >= fewestBins {
			p.fit = bestFit(c, p.Spectra().Df)
		}
	}
	return p.fit
}

// systems keeps the largest part of a fit's memory for the next.
var systems = sync.Pool{New: func() any { return new(bordered) }}

// bestFit fits cells whose bins lie df hertz apart. The likelihood of a mixture has
// several peaks, so it climbs from each guess and keeps the peak with the most evidence.
func bestFit(c *cells, df float64) (best *fit) {
	for j, row := range c.power {
		floats.AddScaled(row, distrust, c.leak[j])
	}
	least := math.Inf(1)
	for _, g := range c.guesses() {
		f := newFit(c, df)
		f.system = systems.Get().(*bordered)
		defer systems.Put(f.system)
		if f.start(g); !f.climb() {
			continue
		}
		if surprise := f.surprise(); surprise < least {
			best, least = f, surprise
		}
	}
	if best != nil {
		best.measureErrors()
	}
	return best
}
