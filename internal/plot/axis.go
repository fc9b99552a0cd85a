package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// axis maps values onto a side of a frame: from lies at the left or the bottom.
type axis struct {
	label    string
	from, to float64
	log      bool
	unit     float64                // the size of the unit that the labels count, if it is not 1
	marks    func(count int) []tick // replaces the round values
}

type tick struct {
	at    float64
	label string
}

// span is the range of the finite values that it has been shown.
type span struct {
	low, high float64
	set       bool
}

func spanOf(lists ...[]float64) span {
	var s span
	for _, values := range lists {
		s.include(values...)
	}
	return s
}

func (s *span) include(values ...float64) {
	for _, v := range values {
		switch {
		case !finite(v):
		case s.set:
			s.low, s.high = min(s.low, v), max(s.high, v)
		default:
			*s = span{v, v, true}
		}
	}
}

// padded widens the span by a share of its length at each end, and gives a single value some room.
func (s span) padded(share float64) (low, high float64) {
	pad := share * (s.high - s.low)
	if s.high-s.low <= 1e-9*math.Abs(s.high) {
		pad = 0.1 * math.Abs(s.high)
		if pad == 0 {
			pad = 1
		}
	}
	return s.low - pad, s.high + pad
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// or returns v, or the fallback when v is NaN.
func or(v, fallback float64) float64 {
	if math.IsNaN(v) {
		return fallback
	}
	return v
}

// linearAxis holds the values with a little room at each end.
func linearAxis(label string, values span) axis {
	low, high := values.padded(0.05)
	return axis{label: label, from: low, to: high}
}

// timeAxis runs downward, in a unit that suits seismic, ultrasonic and radar records alike.
func timeAxis(top, base float64) axis {
	unit, name := timeUnit(max(math.Abs(top), math.Abs(base)))
	return axis{label: "Time (" + name + ")", from: base, to: top, unit: unit}
}

func depthAxis(top, base float64) axis { return axis{label: "Depth (m)", from: base, to: top} }

func frequencyAxis(high float64) axis {
	unit, name := frequencyUnit(high)
	return axis{label: "Frequency (" + name + ")", to: high, unit: unit}
}

func timeUnit(longest float64) (size float64, name string) {
	switch {
	case longest >= 0.1:
		return 1, "s"
	case longest >= 1e-3:
		return 1e-3, "ms"
	case longest >= 1e-6:
		return 1e-6, "µs"
	}
	return 1e-9, "ns"
}

func frequencyUnit(highest float64) (size float64, name string) {
	switch {
	case highest >= 5e6:
		return 1e6, "MHz"
	case highest >= 5e3:
		return 1e3, "kHz"
	}
	return 1, "Hz"
}

// share returns where v lies along the axis: 0 at from, 1 at to.
func (a axis) share(v float64) float64 {
	if a.log {
		return math.Log(v/a.from) / math.Log(a.to/a.from)
	}
	return (v - a.from) / (a.to - a.from)
}

// value is the inverse of share.
func (a axis) value(share float64) float64 {
	if a.log {
		return a.from * math.Pow(a.to/a.from, share)
	}
	return a.from + share*(a.to-a.from)
}

// clamp brings v, which may be infinite, onto the axis.
func (a axis) clamp(v float64) float64 { return min(max(v, min(a.from, a.to)), max(a.from, a.to)) }

// ticks returns no more than about count labelled values.
func (a axis) ticks(count int) []tick {
	count = max(count, 2)
	low, high := min(a.from, a.to), max(a.from, a.to)
	switch {
	case a.marks != nil:
		return a.marks(count)
	case a.log && high > 2.5*low:
		return spacedTicks(low, high, count, a.share)
	case a.unit == 0:
		return roundTicks(low, high, count, 0)
	}
	ticks := roundTicks(low/a.unit, high/a.unit, count, 0)
	for i := range ticks {
		ticks[i].at *= a.unit
	}
	return ticks
}

// roundTicks steps by 1, 2 or 5 times a power of ten, and by no less than finest.
func roundTicks(low, high float64, count int, finest float64) []tick {
	const slack = 1e-6 // of a step: keeps a tick that rounding put just outside
	rough := max((high-low)/float64(count), finest)
	if !finite(rough) || rough <= 0 {
		return nil
	}
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough*(1-slack) {
			step *= factor
			break
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+slack)))
	first := math.Ceil(low/step - slack)
	var ticks []tick
	for i := 0; i <= count && first+float64(i) <= high/step+slack; i++ {
		v := (first + float64(i)) * step
		label := strconv.FormatFloat(v, 'f', decimals, 64)
		if decimals > 4 || step >= 1e7 {
			label = strconv.FormatFloat(v, 'g', 4, 64)
		}
		ticks = append(ticks, tick{v, strings.Replace(label, "-", "−", 1)})
	}
	if len(ticks) < 3 && count >= 3 && count < 6 { // a little crowding is better than a bare axis
		return roundTicks(low, high, count+1, finest)
	}
	return ticks
}

// spacedTicks labels an uneven scale of positive values, roundest first, wherever there is room.
func spacedTicks(low, high float64, count int, share func(float64) float64) []tick {
	var ticks []tick
	for _, digits := range []float64{1, 5, 2, 3, 7, 1.5, 4, 6, 8} {
		for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
			v := digits * math.Pow(10, power)
			crowded := slices.ContainsFunc(ticks, func(t tick) bool {
				return math.Abs(share(t.at)-share(v)) < 0.7/float64(count)
			})
			if v >= low && v <= high && !crowded {
				ticks = append(ticks, tick{v, figures(v)})
			}
		}
	}
	return ticks
}

// figures writes a value to three significant figures, or as a whole number when it has more.
func figures(v float64) string {
	if size := math.Abs(v); size >= 100 && size < 1e9 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}
