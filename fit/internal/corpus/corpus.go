// Package corpus computes convergence tables whose true order, law and limit are known, and scores package fit on them.
package corpus

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
	"strconv"
)

// Shape is how a family's error behaves, whether or not one of its tables shows it.
type Shape string

// The shapes.
const (
	Power       Shape = "power"
	Log         Shape = "log" // a power times a power of log h
	Noisy       Shape = "noisy"
	Floor       Shape = "floor"
	Exponential Shape = "exponential"
)

// Kind is what a table's column holds.
type Kind string

// The kinds.
const (
	Errors      Kind = "error"
	Values      Kind = "value"
	Referenced  Kind = "referenced"  // distances from the value on the finer mesh NextH
	Differences Kind = "differences" // distances from the value on the next mesh, the last of which is NextH
)

// Table is three to seven consecutive meshes of one computation, from coarse to fine.
type Table struct {
	Family string    `json:"family"`
	Kind   Kind      `json:"kind"`
	Shape  Shape     `json:"shape"`
	H      []float64 `json:"h"`
	Y      []float64 `json:"y"`
	NextH  float64   `json:"next_h,omitempty"`
	// Order is zero for an exponential law.
	Order float64 `json:"order"`
	Limit float64 `json:"limit"`
}

// Family is one method on one problem.
type Family struct {
	Name  string
	Shape Shape
	// Order comes from the method's theory.
	Order float64
	// Coarsest and Finest bound n, the number of cells, steps or terms. The mesh size is 1/n.
	Coarsest, Finest int
	Computation
}

// Computation gives a number for each n.
type Computation struct {
	At func(n int) float64
	// Limit is what At tends to, or NaN where At is the norm of an error.
	Limit float64
}

func value(limit float64, at func(n int) float64) Computation { return Computation{at, limit} }
func norm(at func(n int) float64) Computation                 { return Computation{at, math.NaN()} }

// Error is the size of the error on n cells.
func (c Computation) Error(n int) float64 {
	if math.IsNaN(c.Limit) {
		return c.At(n)
	}
	return math.Abs(c.At(n) - c.Limit)
}

// Tables cuts every run of three to seven meshes from three ladders of each family: one of halvings, one with
// another fixed ratio and one uneven. One ladder in three is rounded as in print: errors to three digits and values to eight.
func Tables(families []Family) (tables []Table) {
	for _, f := range families {
		random := seeded(f.Name)
		fixed := []float64{1.3, math.Sqrt2, 1.5, 1.5, 3}[random.IntN(5)]
		printed := random.IntN(3)
		for i, ratio := range []func() float64{
			func() float64 { return 2 },
			func() float64 { return fixed },
			func() float64 { return 1.2 + 1.3*random.Float64() },
		} {
			tables = append(tables, f.cut(f.ladder(ratio), i == printed)...)
		}
	}
	return tables
}

func seeded(name string) *rand.Rand {
	hash := fnv.New64()
	hash.Write([]byte(name))
	return rand.New(rand.NewPCG(hash.Sum64(), 0))
}

// ladder lists even numbers of cells, so that a midpoint is always a node.
func (f Family) ladder(ratio func() float64) (cells []int) {
	const most = 11
	for n := f.Coarsest; n <= f.Finest && len(cells) < most; n = max(n+2, 2*int(math.Round(float64(n)*ratio()/2))) {
		cells = append(cells, n)
	}
	return cells
}

func (f Family) cut(cells []int, printed bool) (tables []Table) {
	errorDigits, valueDigits := 12, 12
	if printed {
		errorDigits, valueDigits = 3, 8
	}
	h, y := make([]float64, len(cells)), make([]float64, len(cells))
	for i, n := range cells {
		h[i], y[i] = 1/float64(n), f.At(n)
	}
	for rows := 3; rows <= 7; rows++ {
		for first := 0; first+rows <= len(cells); first++ {
			end := first + rows
			add := func(kind Kind, digits int, nextH float64, cell func(i int) float64) {
				t := Table{Family: f.Name, Kind: kind, Shape: f.Shape, H: h[first:end], NextH: nextH, Order: f.Order}
				for i := first; i < end; i++ {
					rounded, _ := strconv.ParseFloat(strconv.FormatFloat(cell(i), 'e', digits-1, 64), 64)
					t.Y = append(t.Y, rounded)
				}
				if kind == Values {
					t.Limit = f.Limit
				}
				tables = append(tables, t)
			}
			if math.IsNaN(f.Limit) {
				add(Errors, errorDigits, 0, func(i int) float64 { return y[i] })
				continue
			}
			add(Errors, errorDigits, 0, func(i int) float64 { return math.Abs(y[i] - f.Limit) })
			add(Values, valueDigits, 0, func(i int) float64 { return y[i] })
			if end < len(cells) {
				reference := min(end+first%2, len(cells)-1)
				add(Referenced, errorDigits, h[reference], func(i int) float64 { return math.Abs(y[i] - y[reference]) })
				add(Differences, errorDigits, h[end], func(i int) float64 { return math.Abs(y[i] - y[i+1]) })
			}
		}
	}
	return tables
}
