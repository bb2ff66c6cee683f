// Package kernel holds the loops over rows of nodes, each in AVX-512, AVX2 and plain Go.
//
// A kernel fills its first argument. The other rows are at least as long, except that a coefficient
// may be a single number that stands for the whole row. An output may be the same row as an input.
package kernel

//go:generate go run -C _generate . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg kernel
//go:generate go run -C vm ./_generate

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
)

// Set is an instruction set.
type Set int

// The instruction sets, slowest first.
const (
	Go Set = iota
	AVX2
	AVX512
)

func (s Set) String() string { return [...]string{"go", "avx2", "avx512"}[s] }

// Variable is the environment variable that chooses another instruction set than the fastest.
const Variable = "CONVSTUDY_KERNELS"

var (
	active, errChoice = choose(os.Getenv(Variable))
	errShortRow       = errors.New("kernel: a row is shorter than the output")
)

func choose(name string) (Set, error) {
	sets := Available()
	if name == "" {
		return sets[len(sets)-1], nil
	}
	if i := slices.IndexFunc(sets, func(s Set) bool { return strings.EqualFold(s.String(), name) }); i >= 0 {
		return sets[i], nil
	}
	return Go, fmt.Errorf("%s is %q, and this machine has %v; set it to one of those or unset it", Variable, name, sets)
}

// Active returns the instruction set in use, and an error if Variable names one that the machine lacks.
func Active() (Set, error) { return active, errChoice }

// Use switches to one of the Available sets and returns the one before. No kernel may be running.
func Use(set Set) Set {
	before := active
	active = set
	return before
}

// Fill copies a row, or a single number that stands for one, to out.
func Fill(out, row []float64) {
	if len(row) != 1 {
		copy(out, row)
		return
	}
	Add(out, row, Zero)
}

// Zero is a coefficient that is 0 everywhere.
var Zero = []float64{0}

// At is the ith number of a row, or the single number that stands for one.
func At(row []float64, i int) float64 { return row[i&indexMask(row)] }

func indexMask(row []float64) int {
	if len(row) == 1 {
		return 0
	}
	return -1
}

func unordered(a, b float64) bool { return math.IsNaN(a) || math.IsNaN(b) }

// pick chooses between integers, for which the compiler has a conditional move on every processor.
func pick(test bool, yes, no float64) float64 {
	chosen, other := math.Float64bits(no), math.Float64bits(yes)
	if test {
		chosen = other
	}
	return math.Float64frombits(chosen)
}
