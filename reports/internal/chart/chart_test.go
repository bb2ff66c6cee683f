package chart

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"
)

func labels(s scale) string {
	var all []string
	for _, tick := range s.ticks(190, false) {
		if !tick.IsMinor() {
			all = append(all, tick.Label)
		}
	}
	return strings.Join(all, " ")
}

func spanOf(log bool, low, high float64) scale {
	s := newScale(Axis{Log: log})
	s.include(low)
	s.include(high)
	return s.padded(0)
}

func TestTickLabels(t *testing.T) {
	for want, s := range map[string]scale{
		"−1.0 −0.5 0.0 0.5 1.0":          spanOf(false, -1, 1),
		"0 10⁻⁹ 2×10⁻⁹ 3×10⁻⁹ 4×10⁻⁹":    spanOf(false, 0, 4e-9),
		"0.005 0.01 0.02 0.05 0.1":       spanOf(true, 0.004, 0.11),
		"0.080 0.085 0.090 0.095 0.100":  spanOf(true, 0.079, 0.101),
		"10⁻¹⁵ 10⁻¹² 10⁻⁹ 10⁻⁶ 10⁻³ 10⁰": spanOf(true, 5e-17, 2),
	} {
		if got := labels(s); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEveryAxisHasTwoLabelsThatTellTheTruth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		low := math.Pow(10, rapid.Float64Range(-150, 150).Draw(t, "exponent"))
		high := low * (1 + math.Pow(10, rapid.Float64Range(-17, 40).Draw(t, "excess")))
		log := rapid.Bool().Draw(t, "log")
		if !log && rapid.Bool().Draw(t, "negative") {
			low = -low
		}
		s, length := spanOf(log, low, high), vg.Length(rapid.Float64Range(60, 400).Draw(t, "length"))
		labelled := 0
		for _, tick := range s.ticks(length, rapid.Bool().Draw(t, "horizontal")) {
			if tick.IsMinor() {
				continue
			}
			labelled++
			text := strings.Replace(tick.Label, "×10", "e", 1)
			if strings.ContainsAny(text, superscripts) && !strings.Contains(text, "e") {
				text = strings.Replace(text, "10", "1e", 1)
			}
			value, err := strconv.ParseFloat(strings.ReplaceAll(norm.NFKC.String(text), "−", "-"), 64)
			if err != nil || !(math.Abs(s.fraction(value)-s.along(tick)) < 1e-3) {
				t.Fatalf("%q stands at %g of the axis, and belongs at %g", tick.Label, s.along(tick), s.fraction(value))
			}
		}
		if labelled < 2 || labelled > 10 {
			t.Fatalf("%d labels", labelled)
		}
	})
}

func TestHeatMapHasXAcrossAndYUpwards(t *testing.T) {
	unit := Nodes{At: []float64{0, 1}}
	// The highest value is at the high end of x and the low end of y.
	encoded, err := PNG(Maps{X: unit, Y: unit, Panels: []Panel{{Values: []float32{0, 0, 1, float32(math.NaN())}}}})
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(encoded))
	if err != nil {
		t.Fatal(err)
	}
	palette, size := Ordered.palette(), picture.Bounds().Size()
	for at, want := range map[[2]int]color.Color{{3, 3}: palette[0], {3, 7}: palette[0], {6, 7}: palette[shades-1], {6, 3}: palette[notFinite]} {
		if got := picture.At(at[0]*size.X/10, at[1]*size.Y/10); got != want {
			t.Errorf("%v tenths from the top left: got %v, want %v", at, got, want)
		}
	}
}

func TestSignedRampIsWhiteAtZeroOnly(t *testing.T) {
	if s, ramp := Signed.spanning([]float32{-1}, []float32{4}); ramp != Signed || s.fraction(0) != 0.5 || s.high != 4 {
		t.Errorf("both signs: got %+v, ramp %d", s, ramp)
	}
	if _, ramp := Signed.spanning([]float32{1, 4}); ramp != Ordered {
		t.Errorf("one sign: got ramp %d", ramp)
	}
}

func TestArrowsFollowTheFlowOnUnequalAxes(t *testing.T) {
	f := frame{x: spanOf(false, 0, 10), y: spanOf(false, 0, 1)}
	if got, _ := (Maps{}).arrow(f, vg.Point{X: 100, Y: 100}, Panel{U: []float32{10}, V: []float32{-1}}, 0); got.X != -got.Y || got.X <= 0 {
		t.Errorf("a flow from corner to corner points along %v", got)
	}
}
