package packed

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func same(a, b float32) bool { return a == b || math.IsNaN(float64(a)) && math.IsNaN(float64(b)) }

func TestUnpackUndoesPack(t *testing.T) {
	odd := []float32{float32(math.NaN()), float32(math.Inf(1)), float32(math.Inf(-1)), math.MaxFloat32, math.SmallestNonzeroFloat32, 0}
	number := rapid.OneOf(rapid.Float32(), rapid.Float32Range(-2, 2), rapid.SampledFrom(odd))
	rapid.Check(t, func(t *rapid.T) {
		fields, row := rapid.SliceOf(rapid.SliceOf(number)).Draw(t, "fields"), rapid.IntRange(1, 5).Draw(t, "row")
		got, err := Unpack(Pack(fields, row), len(fields), row)
		if err != nil || !slices.EqualFunc(got, fields, func(a, b []float32) bool { return slices.EqualFunc(a, b, same) }) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

// walled is a smooth field of size scale on 100² nodes, with a wall over a third of them.
func walled(scale float64) (field []float32) {
	for i := range 100 * 100 {
		field = append(field, float32(scale*math.Sin(float64(i/100)/30)*math.Cos(float64(i%100)/20)))
		if i/100 > 66 {
			field[i] = float32(1e9 * scale)
		}
	}
	return field
}

func TestRoundKeepsThePictureAndShrinksIt(t *testing.T) {
	for _, scale := range []float64{1e-12, 1, 1e12} {
		field, rounded := walled(scale), walled(scale)
		Round(rounded)
		for i, value := range field {
			if math.Abs(float64(rounded[i]-value)) > 2*scale/(1<<keptBits) || (value > 0) != (rounded[i] > 0) || (value < 0) != (rounded[i] < 0) {
				t.Fatalf("at scale %g, %g became %g", scale, value, rounded[i])
			}
		}
		if size := len(Pack([][]float32{rounded}, 100)); size > len(field)/2 {
			t.Errorf("at scale %g, %d numbers take %d bytes", scale, len(field), size)
		}
	}
}

func TestDamageIsNoticed(t *testing.T) {
	data := Pack([][]float32{walled(1)}, 100)
	flipped := slices.Clone(data)
	flipped[len(data)/2] ^= 1
	for name, c := range map[string]struct {
		data  []byte
		count int
	}{"cut": {data[:len(data)-2], 1}, "flipped": {flipped, 1}, "too few": {data, 2}, "too many": {data, 0}, "empty": {nil, 1}} {
		if _, err := Unpack(c.data, c.count, 100); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
