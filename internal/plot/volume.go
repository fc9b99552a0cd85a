package plot

import "slices"

// Gatherer takes traces one by one, as [Section] and [QSection] do.
type Gatherer interface {
	Add(Trace)
	Empty() bool
}

// Line names an inline (Direction 0) or a crossline (1) of a volume.
type Line struct {
	Direction int
	Number    float64
}

// Survey gathers a stream that may turn out to be a volume, of which one line makes a better picture than all of
// them end to end.
type Survey[G Gatherer] struct {
	whole G
	lines [2]*lines[G] // nil once the stream is known not to be sorted that way
}

// NewSurvey returns a survey that gathers the stream, and each line that it keeps, in what gatherer returns.
func NewSurvey[G Gatherer](gatherer func() G) *Survey[G] {
	return &Survey[G]{gatherer(), [2]*lines[G]{{gatherer: gatherer, stride: 1}, {gatherer: gatherer, stride: 1}}}
}

// Add takes the next trace, with its inline and crossline numbers.
func (s *Survey[G]) Add(t Trace, numbers [2]float64) {
	s.whole.Add(t)
	for direction, l := range s.lines {
		if l != nil && !l.add(t, numbers[direction], numbers[1-direction]) {
			s.lines[direction] = nil
		}
	}
}

// Choose returns a line near the middle of a volume, or else the whole stream and nil.
func (s *Survey[G]) Choose() (G, *Line) {
	for direction, l := range s.lines {
		if l != nil && l.isVolume() {
			off := func(k keptLine[G]) int { return max(2*k.index+1-l.count, l.count-2*k.index-1) }
			middle := slices.MinFunc(l.kept, func(a, b keptLine[G]) int { return off(a) - off(b) })
			return middle.traces, &Line{direction, middle.number}
		}
	}
	return s.whole, nil
}

// lines keeps a few evenly spaced lines, since the middle of a stream is not known until its end.
type lines[G Gatherer] struct {
	gatherer func() G
	kept     []keptLine[G]
	stride   int // lines between those kept

	count, traces     int
	number, along     float64 // of the last trace
	previous, current span    // of the numbers along the last two lines
	moves, overlaps   int     // steps along lines; lines that lie beside the one before
}

type keptLine[G Gatherer] struct {
	traces G
	index  int
	number float64
}

// add reports whether the stream may still be a volume in such lines.
func (l *lines[G]) add(t Trace, number, along float64) bool {
	const (
		mostKept = 4
		trial    = 64 // traces, by which a stacked volume has shown its pattern
	)
	if l.traces == 0 || number != l.number {
		l.overlaps += l.overlap()
		l.previous, l.current = l.current, span{}
		if l.count%l.stride == 0 && len(l.kept) == mostKept {
			l.stride *= 2
			l.kept = slices.DeleteFunc(l.kept, func(k keptLine[G]) bool { return k.index%l.stride != 0 })
		}
		if l.count%l.stride == 0 {
			l.kept = append(l.kept, keptLine[G]{l.gatherer(), l.count, number})
		}
		l.count++
	} else if along != l.along {
		l.moves++
	}
	l.traces, l.number, l.along = l.traces+1, number, along
	l.current.include(along)
	if last := l.kept[len(l.kept)-1]; last.index == l.count-1 {
		last.traces.Add(t)
	}
	return l.traces < trial || 4*l.moves > l.traces
}

// overlap is 1 if the last two lines lie side by side. The pieces of a crooked 2-D line lie end to end.
func (l *lines[G]) overlap() int {
	if l.previous.set && min(l.previous.high, l.current.high) > max(l.previous.low, l.current.low) {
		return 1
	}
	return 0
}

func (l *lines[G]) isVolume() bool {
	return l.count > 1 && 2*l.moves >= l.traces && 2*(l.overlaps+l.overlap()) >= l.count
}
