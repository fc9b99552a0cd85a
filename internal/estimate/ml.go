package estimate

import (
	"slices"

	"suq/internal/table"
)

func init() { register("ml", likelihood{}) }

// likelihood is the method that fits signal and noise in all windows at once.
type likelihood struct{}

func (likelihood) Estimate(p *Problem) []table.Row {
	rows := make([]table.Row, 0, len(p.Windows))
	for j := 1; j < len(p.Windows); j++ {
		row := p.Row(j-1, j)
		if row.Status == "" {
			f := p.fitted()
			lower, _ := slices.BinarySearch(f.windows, j)
			row.Estimate(f.interval(lower-1, lower))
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
			if f := newFit(c, p.Spectra().Df); f.freedom > 0 {
				p.fit = f
			}
		}
	}
	return p.fit
}
