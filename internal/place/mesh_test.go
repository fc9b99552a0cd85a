package place

import (
	"math"
	"math/rand/v2"
	"testing"
)

func interpolate(m *Mesh, p Point, f func(Point) float64) (sum float64) {
	w := m.Weights(p)
	for i, node := range w.Node[:w.N] {
		sum += w.Weight[i] * f(m.Nodes()[node])
	}
	return sum
}

// grid is turned, and far from the origin, as surveys are.
func grid(nx, ny int, angle float64) (points []Point, at func(i, j float64) Point) {
	sin, cos := math.Sincos(angle)
	at = func(i, j float64) Point { return Point{5e5 + 25*(i*cos-j*sin), 6e6 + 25*(i*sin+j*cos)} }
	for k := range nx * ny {
		points = append(points, at(float64(k%nx), float64(k/nx)))
	}
	return points, at
}

func TestPlanesAreReproducedInsideASurvey(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	plane := func(p Point) float64 { return 2*(p.X-5e5) - 3*(p.Y-6e6) }
	for _, shape := range []struct {
		nx, ny, scattered int
		angle             float64
	}{{40, 30, 0, 0}, {40, 30, 0, 0.5}, {200, 2, 0, 0}, {200, 2, 0, 1}, {2, 2, 300, 0.2}} {
		points, at := grid(shape.nx, shape.ny, shape.angle)
		random := func() Point { return at(rng.Float64()*float64(shape.nx-1), rng.Float64()*float64(shape.ny-1)) }
		for range shape.scattered {
			points = append(points, random())
		}
		m := NewMesh(points)
		for range 500 {
			if p := random(); math.Abs(interpolate(m, p, plane)-plane(p)) > 0.05 {
				t.Fatalf("%+v: %g at %v, want %g", shape, interpolate(m, p, plane), p, plane(p))
			}
		}
	}
}

func TestNoPointLiesInATrianglesCircle(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var points []Point
	for range 300 {
		points = append(points, Point{float64(rng.IntN(60)), float64(rng.IntN(60))})
	}
	tri := triangulate(NewMesh(points).Nodes())
	for at, each := range tri.triangles {
		if tri.outer(int32(at)) {
			continue
		}
		a, b, c := tri.points[each.corner[0]], tri.points[each.corner[1]], tri.points[each.corner[2]]
		b, c = b.minus(a), c.minus(a)
		centre := Point{(c.Y*b.dot(b) - b.Y*c.dot(c)) / (2 * b.cross(c)), (b.X*c.dot(c) - c.X*b.dot(b)) / (2 * b.cross(c))}
		for _, p := range tri.points {
			if b.cross(c) != 0 && p.minus(a).minus(centre).length() < centre.length()*(1-1e-3) {
				t.Fatalf("%v lies in the circle of triangle %d", p, at)
			}
		}
	}
}

func TestValuesAreConstantBeyondThePlaces(t *testing.T) {
	square := NewMesh([]Point{{0, 0}, {10, 0}, {0, 10}, {10, 10}})
	line := NewMesh([]Point{{X: 30}, {X: 10}, {X: 20}, {X: 20}})
	sum := func(p Point) float64 { return p.X + p.Y }
	for _, c := range []struct {
		mesh *Mesh
		at   Point
		want float64
	}{
		{square, Point{4, -1e4}, 4}, {square, Point{50, 50}, 20}, {square, Point{11, 3}, 13},
		{line, Point{X: -5}, 10}, {line, Point{X: 99}, 30}, {line, Point{X: 12.5}, 12.5},
		{NewMesh([]Point{{7, 1}}), Point{}, 8},
	} {
		if got := interpolate(c.mesh, c.at, sum); math.Abs(got-c.want) > 1e-6 {
			t.Errorf("at %v: %g, want %g", c.at, got, c.want)
		}
	}
	if line.Spread() || !square.Spread() || len(line.Members(1)) != 2 {
		t.Error("wrong shapes")
	}
}

func TestCrookedLinesUseOnlyTheirNeighbours(t *testing.T) {
	for _, bend := range []float64{0.5, 30, 1500} {
		at := func(s float64) Point { return Point{100 * s, bend * math.Sin(s/8)} }
		var points []Point
		for i := range 50 {
			points = append(points, at(float64(i)))
		}
		m := NewMesh(points)
		rough := func(p Point) float64 { return math.Sin(p.X / 500) }
		for s := 0.5; s < 49; s++ {
			if got := interpolate(m, at(s), rough); math.Abs(got-rough(at(s))) > 0.03 {
				t.Errorf("bend %g, at %g: %g, want %g", bend, s, got, rough(at(s)))
			}
		}
	}
}

func BenchmarkTriangulateAMillion(b *testing.B) {
	points, _ := grid(1000, 1000, 0.3)
	for b.Loop() {
		NewMesh(points).Spread()
	}
}
