package imaging

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

func TestSurveyFindsItsShapeAndSpacing(t *testing.T) {
	lay := func(n int, at func(i float64) Point) []Point {
		places := make([]Point, n)
		for i := range places {
			p := r2.Add(r2.Rotate(at(float64(i)), 0.5, Point{}), Point{X: 4e5, Y: 7e6})
			places[i] = Point{X: math.Round(p.X), Y: math.Round(p.Y)}
		}
		return places
	}
	straight := func(i float64) Point { return Point{X: 12.5 * i} }
	shuffled := lay(200, straight)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	for name, c := range map[string]struct {
		places  []Point
		spacing Point
	}{
		"straight":  {lay(200, straight), Point{X: 12.5}},
		"shuffled":  {shuffled, Point{X: 12.5}},
		"gap":       {lay(200, func(i float64) Point { return straight(i + 30*math.Floor(i/100)) }), Point{X: 12.5}},
		"curved":    {lay(200, func(i float64) Point { return r2.Rotate(Point{X: 2000}, i*25/2000, Point{}) }), Point{X: 25}},
		"one place": {lay(1, straight), Point{}},
		"volume":    {lay(600, func(i float64) Point { return Point{X: 25 * math.Mod(i, 30), Y: 50 * math.Floor(i/30)} }), Point{X: 25, Y: 50}},
		"two lines": {lay(200, func(i float64) Point { return Point{X: 25 * math.Mod(i, 100), Y: 50 * math.Floor(i/100)} }), Point{X: 25, Y: 50}},
	} {
		s := NewSurvey(c.places, 0)
		if s.ThreeD != (c.spacing.Y > 0) || !(r2.Norm(r2.Sub(s.Spacing, c.spacing)) < 0.5) {
			t.Errorf("%s: 3-D is %v and the spacing %v, want %v", name, s.ThreeD, s.Spacing, c.spacing)
		}
	}
}

func TestCrookedLineIsMeasuredAlongItself(t *testing.T) {
	var places []Point
	for i := range 161 {
		places = append(places, Point{X: 10 * float64(min(i, 80)), Y: 10 * float64(max(i-80, 0))})
	}
	s := NewSurvey(places, 0)
	if got := s.Locate(Point{X: 820, Y: 500}); r2.Norm(r2.Sub(got, Point{X: 1300, Y: -20})) > 1e-6 {
		t.Errorf("a place beside the second leg is at %v", got)
	}
}
