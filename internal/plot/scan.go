package plot

import (
	"fmt"
	"image/color"
	"math"
	"slices"
)

// ScanWindow holds a window's score at each trial of effective 1/Q, and the pick.
type ScanWindow struct {
	T1, T2       float64
	InvQ, Score  []float64 // InvQ ascends
	Pick, PickSD float64   // NaN if there is none
}

func (w ScanWindow) middle() float64 { return (w.T1 + w.T2) / 2 }

// Scan is the windows at one place, shallow first.
type Scan struct {
	Name    string
	Trace   float64 // the number of its trace in the scanned stream
	Windows []ScanWindow
}

// TrialPanel is the traces around a place, compensated with a trial Q. Zero stands for no compensation.
type TrialPanel struct {
	Q      float64
	Traces *Section
}

// ScanFigure draws the score against time and Q at each place, with the picks on it. Beside a single place it draws
// the compensated panels, if there are any.
func ScanFigure(scans []Scan, trials []TrialPanel, d Display) *Figure {
	var times, losses, picks span
	for _, scan := range scans {
		for _, w := range scan.Windows {
			times.include(w.T1, w.T2)
			losses.include(w.InvQ...)
			picks.include(w.Pick)
		}
	}
	least, most := losses.padded(0)
	if reach := 2.5 * picks.high; reach > least && len(trials) == 0 {
		most = min(most, reach) // trials far stronger than any pick would take most of the frame
	}
	if d.QMin > 0 && 1/d.QMin > least {
		most = 1 / d.QMin
	}
	if d.QMax > 0 && 1/d.QMax < most {
		least = 1 / d.QMax
	}
	x, y := reciprocalAxis("Effective Q", least, most), d.limited(timeAxis(times.padded(0)))
	colours := ocean()
	scale := &colourScale{axis{label: "Score, from each window's worst to its best", to: 1}, func(share float64) color.RGBA {
		return colours.at(share * share * share) // most of the colours go to the top of the ridge
	}}
	var panels []*panel
	for i, scan := range scans {
		p := newPanel(scan.Name, x, y)
		p.sharesY = i > 0
		p.addScores(scan.Windows, scale)
		panels = append(panels, p)
	}
	panels[len(panels)-1].bar = scale
	f := newFigure("", min(max(720, 200+300*len(panels)), 2400), 800, panels...)
	if len(trials) > 0 {
		panels[0].weight = 0.4 * float64(len(trials))
		f.panels, f.Width = slices.Concat(panels, trialPanels(trials, scans[0].Windows, y, d)), 1600
	}
	return f
}

// relative returns the window's score at any 1/Q, from 0 at its worst to 1 at its best.
func (w ScanWindow) relative(invQ float64, scores span) float64 {
	i, _ := slices.BinarySearch(w.InvQ, invQ)
	if i == 0 || i == len(w.InvQ) {
		return math.NaN()
	}
	share := (invQ - w.InvQ[i-1]) / (w.InvQ[i] - w.InvQ[i-1])
	return (w.Score[i-1] + share*(w.Score[i]-w.Score[i-1]) - scores.low) / (scores.high - scores.low)
}

// nearestWindow returns the index of the window that holds a time nearest to its middle, or -1.
func nearestWindow(windows []ScanWindow, time float64) int {
	nearest := -1
	for i, w := range windows {
		if time >= w.T1 && time <= w.T2 &&
			(nearest < 0 || math.Abs(time-w.middle()) < math.Abs(time-windows[nearest].middle())) {
			nearest = i
		}
	}
	return nearest
}

func (p *panel) addScores(windows []ScanWindow, scale *colourScale) {
	var picks, times []float64
	var intervals [][4]float64
	ranges := make([]span, len(windows))
	for i, w := range windows {
		const z95 = 1.96
		picks, times = append(picks, p.x.clamp(w.Pick)), append(times, w.middle())
		intervals = append(intervals, [4]float64{w.Pick - z95*w.PickSD, w.middle(), w.Pick + z95*w.PickSD, w.middle()})
		if ranges[i] = spanOf(w.Score); ranges[i].low == ranges[i].high {
			p.keys = append(p.keys, hatchKey("No score"))
		}
	}
	p.add(func(s surface) {
		width, height := s.pixels()
		rows := make([]int, height)
		for y := range rows {
			rows[y] = nearestWindow(windows, p.y.value(1-(float64(y)+0.5)/float64(height)))
		}
		s.paint(func(x, y int) color.RGBA {
			score := math.NaN()
			if i := rows[y]; i >= 0 {
				score = windows[i].relative(p.x.value((float64(x)+0.5)/float64(width)), ranges[i])
			}
			return scale.at(score, x, y)
		})
	})
	p.segments("95 % interval", solid(ink, 1.2), intervals)
	p.curve("", solid(orange, 1.5), picks, times)
	p.dots("Pick", orange, picks, times)
}

// trialPanels draws the compensated traces, strongest compensation first as on the score's axis, and marks each
// window on the panel nearest to its pick.
func trialPanels(trials []TrialPanel, windows []ScanWindow, y axis, d Display) []*panel {
	losses := make([]float64, len(trials))
	var panels []*panel
	for i, trial := range trials {
		title := "As recorded"
		if trial.Q > 0 {
			title, losses[i] = "Q "+figures(trial.Q), 1/trial.Q
		}
		x := axis{from: -0.5, to: float64(trial.Traces.traces) - 0.5, marks: func(int) []tick { return nil }}
		p := newPanel(title, x, y)
		p.sharesY = i > 0
		// Each has its own scale: trials differ in gain by tens of decibels, and the eye compares their sharpness.
		p.addImage(trial.Traces, d.amplitudeScale(trial.Traces))
		panels = append(panels, p)
	}
	for _, w := range windows {
		if finite(w.Pick) {
			nearest := 0
			for i, loss := range losses {
				if math.Abs(loss-w.Pick) < math.Abs(losses[nearest]-w.Pick) {
					nearest = i
				}
			}
			p := panels[nearest]
			p.dots("", orange, []float64{p.x.value(0.5)}, []float64{w.middle()})
		}
	}
	return panels
}

// Regression is interval Q against interval velocity at the picks, and the law q = Alpha (v/1000)^Beta.
type Regression struct {
	Velocity    []float64
	Q           []Estimate
	Alpha, Beta float64
	Note        string
}

// RegressionFigure draws the picks and the law on logarithmic axes, where it is a straight line.
func RegressionFigure(r Regression, d Display) *Figure {
	const (
		margin   = 1.08
		mostBars = 150 // more would hide the points
	)
	var qs []float64
	for _, e := range r.Q {
		qs = append(qs, e.Q)
	}
	speeds := spanOf(r.Velocity)
	x := axis{label: "Interval velocity (m/s)", from: speeds.low / margin, to: speeds.high * margin, log: true}
	law := []float64{r.Alpha * math.Pow(x.from/1000, r.Beta), r.Alpha * math.Pow(x.to/1000, r.Beta)}
	p := newChart("", x, d.qAxis("Interval Q", slices.Concat(qs, law), 0))

	var bars [][4]float64
	for i, e := range r.Q {
		if len(r.Q) <= mostBars {
			bars = append(bars, [4]float64{r.Velocity[i], e.Low, r.Velocity[i], or(e.High, p.y.to)})
		}
		qs[i] = p.y.clamp(qs[i]) // a pick beyond the scale sits on its edge
	}
	p.segments("95 % interval", solid(silver, 1), bars)
	p.dots("Picks", blue, r.Velocity, qs)
	p.curve("Law", solid(orange, 2.5), []float64{x.from, x.to}, law)
	f := newFigure(fmt.Sprintf("Q = %s (v / 1000)^%s", figures(r.Alpha), figures(r.Beta)), 860, 680, p)
	f.Note = r.Note
	return f
}
