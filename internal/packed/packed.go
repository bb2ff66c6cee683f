// Package packed stores smooth fields of 32-bit floats in a few bits for each number.
//
// Round keeps of a field what a picture can show. Pack and Unpack lose nothing, and do best on rounded fields.
package packed

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"
	"slices"
)

const (
	// keptBits resolve the spread of a rounded field, far more finely than pixels or colours do.
	keptBits = 13
	// maxNumbers bounds what a damaged file can make Unpack allocate.
	maxNumbers = 1 << 26
	// maxMultiple keeps the prediction of a multiple within 64 bits.
	maxMultiple = 1 << 50
)

// Round moves each finite value, in place, to a multiple of a power of two: at most 2⁻¹³ of the values' spread.
// No value changes its sign or becomes zero.
func Round(field []float32) {
	width := spread(field)
	if width == 0 {
		return
	}
	_, exponent := math.Frexp(width)
	unit := math.Ldexp(1, exponent-1-keptBits)
	for i, value := range field {
		multiple := max(1, math.Round(math.Abs(float64(value))/unit))
		if rounded := math.Copysign(multiple*unit, float64(value)); value != 0 && math.Abs(rounded) <= math.MaxFloat32 {
			field[i] = float32(rounded)
		}
	}
}

// spread is the range of the middle half of a sample of the distinct values, so a wall or a plateau does not set it.
func spread(field []float32) float64 {
	const samples = 500
	var sample []float64
	for i := 0; i < len(field); i += len(field)/samples | 1 {
		if value := float64(field[i]); math.Abs(value) <= math.MaxFloat32 {
			sample = append(sample, value)
		}
	}
	slices.Sort(sample)
	if sample = slices.Compact(sample); len(sample) < 16 {
		return 0
	}
	return sample[len(sample)*3/4] - sample[len(sample)/4]
}

// predict continues the plane through three earlier neighbours, in rows of the given length.
// With rows of one it continues the line through two.
func predict(earlier []int64, row int) int64 {
	switch i := len(earlier); {
	case i > row:
		return earlier[i-1] + earlier[i-row] - earlier[i-row-1]
	case i > 0:
		return earlier[i-1]
	}
	return 0
}

// commonExponent is that of the largest power of two that divides every finite value.
func commonExponent(field []float32) int {
	common := 127
	for _, value := range field {
		if value != 0 && math.Abs(float64(value)) <= math.MaxFloat32 {
			fraction, exponent := math.Frexp(math.Abs(float64(value)))
			common = min(common, exponent-24+bits.TrailingZeros32(uint32(fraction*(1<<24))))
		}
	}
	return common
}

// Pack encodes fields whose rows have the given length, or 1 for fields on one axis.
//
// The result is a zlib stream of signed varints. For each field it has the length, an exponent e, and for each
// value either twice the amount by which value/2ᵉ exceeds its prediction, or twice the value's bits plus one.
func Pack(fields [][]float32, row int) []byte {
	var out bytes.Buffer
	compressor, _ := zlib.NewWriterLevel(&out, zlib.BestSpeed) // the level is valid; the default takes ten times as long
	var encoded []byte
	var multiples []int64
	for _, field := range fields {
		exponent := commonExponent(field)
		perUnit := math.Ldexp(1, -exponent)
		encoded, multiples = binary.AppendVarint(binary.AppendVarint(encoded[:0], int64(len(field))), int64(exponent)), multiples[:0]
		for _, value := range field {
			predicted := predict(multiples, row)
			if multiple := float64(value) * perUnit; math.Abs(multiple) < maxMultiple {
				encoded, multiples = binary.AppendVarint(encoded, 2*(int64(multiple)-predicted)), append(multiples, int64(multiple))
			} else {
				encoded, multiples = binary.AppendVarint(encoded, 2*int64(math.Float32bits(value))+1), append(multiples, 0)
			}
		}
		_, _ = compressor.Write(encoded) // a buffer takes every write
	}
	_ = compressor.Close()
	return out.Bytes()
}

// ErrDamaged is the error of data that Pack did not write.
var ErrDamaged = errors.New("its packed fields are damaged")

// Unpack undoes Pack, given the number of fields and the same length of a row. An empty field is nil.
func Unpack(data []byte, count, row int) ([][]float32, error) {
	stream, err := zlib.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, ErrDamaged
	}
	in := bufio.NewReader(stream)
	next := func() (n int64) {
		if err == nil {
			n, err = binary.ReadVarint(in)
		}
		return n
	}
	fields, room := make([][]float32, count), int64(maxNumbers)
	var multiples []int64
	for k := range fields {
		length, unit := next(), math.Ldexp(1, int(next()))
		if length < 0 || length > room {
			return nil, ErrDamaged
		}
		room, multiples = room-length, multiples[:0]
		for i := int64(0); i < length && err == nil; i++ {
			if code := next(); code&1 == 0 {
				multiples = append(multiples, predict(multiples, row)+code/2)
				fields[k] = append(fields[k], float32(float64(multiples[i])*unit))
			} else {
				multiples, fields[k] = append(multiples, 0), append(fields[k], math.Float32frombits(uint32(code/2)))
			}
		}
	}
	// Reading to the end makes zlib test its checksum.
	if _, end := in.ReadByte(); err != nil || !errors.Is(end, io.EOF) {
		return nil, ErrDamaged
	}
	return fields, nil
}
