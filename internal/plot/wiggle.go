package plot

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// addWiggles draws each column as a curve with its peaks filled. The clip swings it by one trace spacing.
func (p *panel) addWiggles(section *Section, clip float64) {
	const widestSwing = 1.5 // spacings
	spacing := float64(section.fold)
	p.x.from, p.x.to = -widestSwing*spacing, (float64(len(section.columns)-1)+widestSwing)*spacing
	p.add(func(s surface) {
		_, height := s.pixels()
		rows := section.rowTaps(lanczos, height, p.y.to, p.y.from)
		line := make([]vg.Point, height)
		for i, c := range section.columns {
			rest := s.X(p.x.share(float64(i) * spacing))
			for y, v := range c.resample(rows) {
				swing := min(max(float64(v)/clip, -widestSwing), widestSwing)
				line[y] = vg.Point{X: s.X(p.x.share((float64(i) + swing) * spacing)), Y: s.Max.Y - vg.Length(y) - 0.5}
			}
			s.SetColor(ink)
			s.Fill(peaks(line, rest))
			s.StrokeLines(solid(ink, 0.7), corners(line))
		}
	})
}

// corners leaves out the points of a downward line that a straight stroke passes too closely to be told apart.
func corners(line []vg.Point) []vg.Point {
	const unseen = 0.1                                         // pixels
	kept, least, most := line[:1:1], math.Inf(-1), math.Inf(1) // the slopes that pass all points since the last kept
	for i := 1; i < len(line); i++ {
		step := line[i].Sub(kept[len(kept)-1])
		if slope := float64(step.X / -step.Y); slope < least || slope > most {
			kept, least, most = append(kept, line[i-1]), math.Inf(-1), math.Inf(1)
			step = line[i].Sub(line[i-1])
		}
		least, most = max(least, float64((step.X-unseen)/-step.Y)), min(most, float64((step.X+unseen)/-step.Y))
	}
	return append(kept, line[len(line)-1])
}

// peaks returns the areas in which a line swings to the right of its rest position.
func peaks(line []vg.Point, rest vg.Length) vg.Path {
	var path vg.Path
	for start := 0; start < len(line); start++ {
		if line[start].X <= rest {
			continue
		}
		path.Move(vg.Point{X: rest, Y: line[start].Y + 0.5})
		for ; start < len(line) && line[start].X > rest; start++ {
			path.Line(line[start])
		}
		path.Line(vg.Point{X: rest, Y: line[start-1].Y - 0.5})
		path.Close()
	}
	return path
}
