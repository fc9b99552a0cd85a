package imaging

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
)

// A Point is a place on the map, in metres.
type Point = r2.Vec

const (
	// Places form a line if a walk through them is at most this much longer than
	// their extent. A right-angled bend gives 1.4, and two lines side by side 2.4.
	crookedest = 1.8
	// A line is followed by chords of at least chordPlaces places, which smooths
	// out rounded coordinates, and by at most mostChords.
	chordPlaces, mostChords = 8, 1000
	// probes is how many places of a volume are asked for their neighbours.
	probes = 16
)

// A Survey is the frame in which traces are migrated: distance along a line, which
// may be crooked, or the two axes of a volume.
type Survey struct {
	ThreeD bool
	// Spacing is the distance between midpoints along each axis, in metres. It is
	// zero where the places do not tell.
	Spacing Point

	origin, axis Point
	line         []Point // the ends of the chords, in 2-D
}

// NewSurvey finds the frame of an image's places, of which there is at least one.
// dimensions is 2, 3, or 0 to tell from the places.
func NewSurvey(places []Point, dimensions int) Survey {
	s := Survey{origin: places[0], axis: longAxis(places)}
	walk := slices.SortedStableFunc(slices.Values(places), func(a, b Point) int {
		return cmp.Compare(r2.Dot(a, s.axis), r2.Dot(b, s.axis))
	})
	extent := r2.Dot(r2.Sub(walk[len(walk)-1], walk[0]), s.axis)
	if pathLength(places) <= pathLength(walk) {
		walk = places
	}
	area := pathLength(walk) > crookedest*extent
	s.ThreeD = dimensions == 3 || dimensions == 0 && area
	if s.ThreeD && area {
		s.axis, s.Spacing = gridOf(places)
		return s
	}
	walk = slices.Compact(slices.Clone(walk))
	s.Spacing.X = usualValue(steps(walk))
	if s.ThreeD {
		s.Spacing.Y = s.Spacing.X // one line of a volume, whose bins are taken as square
	} else if len(walk) > 1 {
		for i := 0; i < len(walk)-1; i += max(chordPlaces, len(walk)/mostChords) {
			s.line = append(s.line, walk[i])
		}
		s.line = append(s.line, walk[len(walk)-1])
	}
	return s
}

func (s *Survey) String() string {
	if s.ThreeD {
		return fmt.Sprintf("a volume with midpoints %.4g by %.4g m apart", s.Spacing.X, s.Spacing.Y)
	}
	return fmt.Sprintf("a line with midpoints %.4g m apart", s.Spacing.X)
}

// longAxis is the direction in which places spread most.
func longAxis(places []Point) Point {
	x, y := make([]float64, len(places)), make([]float64, len(places))
	for i, p := range places {
		x[i], y[i] = p.X, p.Y
	}
	if len(places) < 2 {
		return Point{X: 1}
	}
	sin, cos := math.Sincos(math.Atan2(2*stat.Covariance(x, y, nil), stat.Variance(x, nil)-stat.Variance(y, nil)) / 2)
	return Point{X: cos, Y: sin}
}

func steps(walk []Point) []float64 {
	lengths := make([]float64, len(walk)-1)
	for i := range lengths {
		lengths[i] = r2.Norm(r2.Sub(walk[i+1], walk[i]))
	}
	return lengths
}

func pathLength(walk []Point) (length float64) {
	for _, step := range steps(walk) {
		length += step
	}
	return length
}

// usualValue is the mean of the values near the median: gaps do not count, and
// steps of 12 and 13 m between rounded coordinates give 12.5.
func usualValue(values []float64) float64 {
	median := dsp.Median(values)
	near := slices.DeleteFunc(values, func(v float64) bool { return math.Abs(v-median) > median/2 })
	if len(near) == 0 {
		return median
	}
	return stat.Mean(near, nil)
}

// gridOf finds the axis along which a volume's places follow each other, and their
// spacing along and across it, from the neighbours of a few places.
func gridOf(places []Point) (axis, spacing Point) {
	middle := places[len(places)/2]
	axis, _ = neighbour(places, middle, func(step Point) bool { return step != Point{} })
	if next := len(places)/2 + 1; next < len(places) && r2.Norm(r2.Sub(places[next], middle)) < 4*r2.Norm(axis) {
		axis = cmp.Or(r2.Sub(places[next], middle), axis)
	}
	axis = r2.Unit(axis)
	var lengths [2][]float64
	var sum Point
	for probe := range probes {
		from := places[(2*probe+1)*len(places)/(2*probes)]
		for turn, toward := range []Point{axis, {X: -axis.Y, Y: axis.X}, r2.Scale(-1, axis), {X: axis.Y, Y: -axis.X}} {
			ahead := func(step Point) bool { return r2.Dot(step, toward) > 2*math.Abs(r2.Cross(step, toward)) }
			if step, ok := neighbour(places, from, ahead); ok {
				lengths[turn%2] = append(lengths[turn%2], r2.Norm(step))
				sum = r2.Add(sum, r2.Rotate(step, -float64(turn)*math.Pi/2, Point{}))
			}
		}
	}
	return r2.Unit(cmp.Or(sum, axis)), Point{X: usualValue(lengths[0]), Y: usualValue(lengths[1])}
}

// neighbour returns the shortest acceptable step from one place to another.
func neighbour(places []Point, from Point, accept func(step Point) bool) (shortest Point, found bool) {
	least := math.Inf(1)
	for _, p := range places {
		if step := r2.Sub(p, from); r2.Norm2(step) < least && accept(step) {
			shortest, least, found = step, r2.Norm2(step), true
		}
	}
	return shortest, found
}

// Locate returns a place in the survey's frame: X along the line or the first axis,
// and Y across it.
func (s *Survey) Locate(p Point) Point {
	if s.line == nil {
		p = r2.Sub(p, s.origin)
		return Point{X: r2.Dot(s.axis, p), Y: r2.Cross(s.axis, p)}
	}
	var best Point
	least, walked := math.Inf(1), 0.0
	for i, start := range s.line[:len(s.line)-1] {
		chord, step := r2.Sub(s.line[i+1], start), r2.Sub(p, start)
		length := math.Sqrt(r2.Norm2(chord))
		along, across := r2.Dot(chord, step)/length, r2.Cross(chord, step)/length
		beyond := max(-along, along-length, 0)
		if distance := beyond*beyond + across*across; distance < least {
			best, least = Point{X: walked + along, Y: across}, distance
		}
		walked += length
	}
	return best
}

// spread returns a trace's midpoint, and the step from there to its receiver, in the
// survey's frame. In 2-D both are laid on the line, as in binning, which moves
// the midpoint by the distance aside.
func (s *Survey) spread(source, receiver Point) (midpoint, half Point, aside float64) {
	midpoint = s.Locate(r2.Scale(0.5, r2.Add(source, receiver)))
	half = r2.Scale(0.5, r2.Sub(receiver, source))
	if s.line != nil {
		return Point{X: midpoint.X}, Point{X: r2.Norm(half)}, math.Abs(midpoint.Y)
	}
	return midpoint, Point{X: r2.Dot(s.axis, half), Y: r2.Cross(s.axis, half)}, 0
}
