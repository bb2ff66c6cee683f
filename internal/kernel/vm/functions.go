package vm

import "math"

// The elementary functions use the approximations of Go's math package (from Cephes, FreeBSD and SLEEF), and round
// in the same order, so a formula has one value whether it is evaluated at a point or on a row.
// Each gives NaN for the rare arguments that it does not cover, and math is then called on those nodes.

func unary(f func(float64) float64) func([]float64) float64 {
	return func(args []float64) float64 { return f(args[0]) }
}

func binary(f func(x, y float64) float64) func([]float64) float64 {
	return func(args []float64) float64 { return f(args[0], args[1]) }
}

func (v *Value) nan() *Value { return v.number(math.NaN()) }

// polynomial takes its coefficients from the highest power down.
func (v *Value) polynomial(coefficients ...float64) *Value {
	sum := v
	if coefficients[0] != 1 {
		sum = v.times(coefficients[0])
	}
	sum = sum.plus(coefficients[1])
	for _, c := range coefficients[2:] {
		sum = sum.Mul(v).plus(c)
	}
	return sum
}

// Exp is eᵛ.
func (v *Value) Exp() *Value {
	return v.ifBelow(-746, v.number(0), v.Abs().ifBelow(708, v.exp(), v.nan())).orElse(unary(math.Exp), v)
}

// exp needs |v| < 708. It takes out k·ln 2, sums the series of eʳ − 1 for a sixteenth of the rest, and doubles r four times.
func (v *Value) exp() *Value {
	const ln2High, ln2Low, rounder = 0.69314718055966295651, 2.8235290563031577123e-13, 0x1.8p52
	k := v.times(math.Log2E).plus(rounder).plus(-rounder)
	r := apply(opFMA, k, v.number(-ln2Low), apply(opFMA, k, v.number(-ln2High), v)).times(1.0 / 16)
	series := v.number(1.0 / 40320)
	for _, factorial := range []float64{5040, 720, 120, 24, 6, 2, 1} {
		series = apply(opFMA, series, r, v.number(1/factorial))
	}
	excess := r.Mul(series)
	for range 3 {
		excess = excess.Mul(excess.plus(2))
	}
	return apply(opFMA, excess, excess.plus(2), v.number(1)).Mul(k.shifted(1023, 52))
}

// Log is the natural logarithm.
func (v *Value) Log() *Value { return v.log().orElse(unary(math.Log), v) }

// log writes v as 2ᵏ·(1 + f), with 1 + f near 1, and expands in s = f/(2 + f).
func (v *Value) log() *Value {
	const ln2High, ln2Low = 6.93147180369123816490e-01, 1.90821492927058770002e-10
	g := v.graph
	fraction := apply(opOr, apply(opAnd, v, g.bits(1<<52-1)), g.Const(0.5))
	exponent := apply(opOr, apply(opShiftRight, v, g.bits(52)), g.Const(0x1p52)).plus(-0x1p52 - 1022)
	halved := fraction.ifAbove(math.Sqrt2/2, g.Const(0), g.Const(1))
	k, f := exponent.Sub(halved), fraction.Mul(halved).Add(fraction).plus(-1)
	s := f.Div(f.plus(2))
	s2 := s.Mul(s)
	s4 := s2.Mul(s2)
	odd := s2.Mul(s4.polynomial(1.479819860511658591e-01, 1.818357216161805012e-01, 2.857142874366239149e-01, 6.666666666666735130e-01))
	even := s4.Mul(s4.polynomial(1.531383769920937332e-01, 2.222219843214978396e-01, 3.999999999940941908e-01))
	halfSquare := f.times(0.5).Mul(f)
	small := s.Mul(halfSquare.Add(odd.Add(even))).Add(k.times(ln2Low))
	return v.onlyBetween(0x1p-1022, math.Inf(1), k.times(ln2High).Sub(halfSquare.Sub(small).Sub(f)))
}

// onlyBetween is result where lo < v < hi, else NaN.
func (v *Value) onlyBetween(lo, hi float64, result *Value) *Value {
	return v.ifAbove(lo, v.ifBelow(hi, result, v.nan()), v.nan())
}

// Sin is the sine. It shares most of its work with the cosine of the same value.
func (v *Value) Sin() *Value {
	quarters, sine, cosine := v.nearQuarterTurn()
	return apply(opIfSigned, quarters.shifted(0, 63), cosine, sine).flippedBy(apply(opXor, quarters.shifted(0, 62), v)).orElse(unary(math.Sin), v)
}

// Cos is the cosine.
func (v *Value) Cos() *Value {
	quarters, sine, cosine := v.nearQuarterTurn()
	return apply(opIfSigned, quarters.shifted(0, 63), sine, cosine).flippedBy(quarters.shifted(1, 62)).orElse(unary(math.Cos), v)
}

// Tan is the tangent.
func (v *Value) Tan() *Value {
	quarters, rest := v.quarterTurns()
	square := rest.Mul(rest)
	above := square.polynomial(-1.30936939181383777646e4, 1.15351664838587416140e6, -1.79565251976484877988e7)
	below := square.polynomial(1, 1.36812963470692954678e4, -1.32089234440210967447e6, 2.50083801823357915839e7, -5.38695755929454629881e7)
	tangent := square.ifAbove(1e-14, rest.Add(rest.Mul(square.Mul(above).Div(below))), rest)
	return apply(opIfSigned, quarters.shifted(0, 63), v.number(-1).Div(tangent), tangent).flippedBy(v).orElse(unary(math.Tan), v)
}

// quarterTurns gives the multiple of π/2 that is nearest to |v|, and the rest.
func (v *Value) quarterTurns() (quarters, rest *Value) {
	rest = v.Abs()
	rest = rest.ifBelow(1<<29, rest, v.nan())
	quarters = rest.times(4 / math.Pi).Floor().times(0.5).plus(0.5).Floor()
	for _, partOfEighthTurn := range []float64{7.85398125648498535156e-1, 3.77489470793079817668e-8, 2.69515142907905952645e-15} {
		rest = rest.Sub(quarters.times(2 * partOfEighthTurn))
	}
	return quarters, rest
}

// nearQuarterTurn is quarterTurns with the sine and cosine of the rest.
func (v *Value) nearQuarterTurn() (quarters, sine, cosine *Value) {
	quarters, rest := v.quarterTurns()
	square := rest.Mul(rest)
	sine = rest.Add(rest.Mul(square).Mul(square.polynomial(1.58962301576546568060e-10, -2.50507477628578072866e-8,
		2.75573136213857245213e-6, -1.98412698295895385996e-4, 8.33333333332211858878e-3, -1.66666666666666307295e-1)))
	cosine = v.number(1).Sub(square.times(0.5)).Add(square.Mul(square).Mul(square.polynomial(-1.13585365213876817300e-11,
		2.08757008419747316778e-9, -2.75573141792967388112e-7, 2.48015872888517045348e-5, -1.38888888888730564116e-3, 4.16666666666665929218e-2)))
	return quarters, sine, cosine
}

// growth is the exponential of |v|, or NaN where that may overflow.
func (v *Value) growth() *Value { return v.Abs().ifBelow(708, v.Abs().exp(), v.nan()) }

// Cosh is the hyperbolic cosine.
func (v *Value) Cosh() *Value {
	return v.growth().Add(v.number(1).Div(v.growth())).times(0.5).orElse(unary(math.Cosh), v)
}

// Sinh is the hyperbolic sine.
func (v *Value) Sinh() *Value {
	size, square := v.Abs(), v.Mul(v)
	above := square.polynomial(-26.30563213397497062819489, -2894.211355989563807284660, -89912.72022039509355398013, -630767.3640497716991184787)
	below := square.polynomial(1, -173.678953558233699533450911, 15215.17378790019070696485, -630767.3640497716991212077)
	near, far := above.Mul(size).Div(below), v.growth().Sub(v.number(1).Div(v.growth())).times(0.5)
	return size.ifAbove(0.5, far, near).flippedBy(v).orElse(unary(math.Sinh), v)
}

// Tanh is the hyperbolic tangent.
func (v *Value) Tanh() *Value {
	size := v.Abs().Min(v.number(44))
	square := size.Mul(size)
	above := size.Mul(square).Mul(square.polynomial(-9.64399179425052238628e-1, -9.92877231001918586564e1, -1.61468768441708447952e3))
	below := square.polynomial(1, 1.12811678491632931402e2, 2.23548839060100448583e3, 4.84406305325125486048e3)
	near, far := size.Add(above.Div(below)), v.number(1).Sub(v.number(2).Div(size.times(2).exp().plus(1)))
	return size.ifBelow(0.625, near, far).flippedBy(v)
}

// Atan is the arctangent.
func (v *Value) Atan() *Value {
	const tanThreeEighthsPi, restOfHalfPi = 2.41421356237309504880, 6.123233995736765886130e-17
	size, n := v.Abs(), v.number
	byRange := func(small, middle, large *Value) *Value {
		return size.ifAbove(tanThreeEighthsPi, large, size.ifAbove(0.66, middle, small))
	}
	eighths, x := byRange(n(0), n(1), n(2)), byRange(size, size.plus(-1), n(-1)).Div(byRange(n(1), size.plus(1), size))
	square := x.Mul(x)
	above := square.polynomial(-8.750608600031904122785e-01, -1.615753718733365076637e+01, -7.500855792314704667340e+01,
		-1.228866684490136173410e+02, -6.485021904942025371773e+01)
	below := square.polynomial(1, 2.485846490142306297962e+01, 1.650270098316988542046e+02, 4.328810604912902668951e+02,
		4.853903996359136964868e+02, 1.945506571482613964425e+02)
	rest := x.Mul(square.Mul(above).Div(below)).Add(x)
	return eighths.times(math.Pi / 4).Add(rest).Add(eighths.times(restOfHalfPi / 2)).flippedBy(v)
}

// Asin is the arcsine.
func (v *Value) Asin() *Value {
	sine, cosine := v.Abs(), v.number(1).Sub(v.Mul(v)).Sqrt()
	angle := sine.ifAbove(0.7, cosine, sine).Div(sine.ifAbove(0.7, sine, cosine)).Atan()
	return sine.ifAbove(0.7, v.number(math.Pi/2).Sub(angle), angle).flippedBy(v)
}

// Acos is the arccosine.
func (v *Value) Acos() *Value { return v.number(math.Pi / 2).Sub(v.Asin()) }

// Atan2 is the angle of the point (x, v).
func (v *Value) Atan2(x *Value) *Value {
	angle := v.Div(x).Atan()
	return apply(opIfSigned, x, angle.Add(v.number(math.Pi).flippedBy(v)), angle).orElse(binary(math.Atan2), v, x)
}

// Hypot is √(v² + w²), without needless overflow.
func (v *Value) Hypot(w *Value) *Value {
	larger := v.Abs().Max(w.Abs())
	ratio := v.Abs().Min(w.Abs()).Div(larger)
	return larger.Select(larger.Mul(ratio.Mul(ratio).plus(1).Sqrt()), larger).orElse(binary(math.Hypot), v, w)
}

// Pow is vʷ: the whole part of w by repeated squaring, and the rest by exp and log.
func (v *Value) Pow(w *Value) *Value {
	if w.op == opConst {
		return v.constantPower(math.Float64frombits(w.bits)).orElse(binary(math.Pow), v, w)
	}
	const wholeBits = 5
	size := w.Abs()
	whole := size.Floor()
	whole = size.Sub(whole).ifAbove(0.5, whole.plus(1), whole)
	rest := size.Sub(whole)
	power, square := rest.Select(rest.Mul(v.log()).exp(), v.number(1)), v
	for bit := range uint64(wholeBits) {
		power, square = apply(opIfSigned, whole.shifted(0, 63-bit), power.Mul(square), power), square.Mul(square)
	}
	power = apply(opIfSigned, w, v.number(1).Div(power), power)
	power = whole.ifBelow(1<<wholeBits, apply(opIfEqual, size, v.number(0.5), v.nan(), power), v.nan())
	return power.farFromOverflow().orElse(binary(math.Pow), v, w)
}

func (v *Value) constantPower(exponent float64) *Value {
	whole, rest := math.Modf(math.Abs(exponent))
	power := v.number(1)
	switch {
	case !(whole < 1<<30):
		return v.nan()
	case whole == 0 && rest == 0.5:
		power = v.Sqrt()
	case rest > 0.5:
		whole++
		power = v.log().times(rest - 1).exp()
	case rest > 0:
		power = v.log().times(rest).exp()
	}
	for bits, square := int(whole), v; bits > 0; bits, square = bits/2, square.Mul(square) {
		if bits%2 == 1 {
			power = power.Mul(square)
		}
	}
	if exponent < 0 {
		power = v.number(1).Div(power)
	}
	if power = power.farFromOverflow(); exponent > 0 && rest > 0 {
		return v.Select(power, v.number(0)) // max(x, 0)^1.5 is common
	}
	return power
}

// farFromOverflow is NaN where the factors of a power may have left the range of float64.
func (v *Value) farFromOverflow() *Value { return v.Abs().onlyBetween(1e-200, 1e200, v) }
