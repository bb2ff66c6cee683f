package studyfile

import (
	"errors"
	"math"

	"github.com/convstudy/convstudy/fit"
)

const defaultTolerance = 0.1

var expectKeys = group{"expect.error expect.order expect.tolerance expect.min expect.max expect.source expect.fit", anyStudy, func(r *reader) {
	r.Expect = listOf(r.top.key("expect"), r.expectation)
}}

func (r *reader) expectation(f field) Expectation {
	e := r.section(f)
	want := fit.Expectation{Min: math.Inf(-1), Max: math.Inf(1)}
	order, tolerance, lower, upper := e.key("order"), e.key("tolerance"), e.key("min"), e.key("max")
	switch {
	case order.given() == (lower.given() || upper.given()), tolerance.given() && !order.given():
		r.fail(f, errors.New("the check is not clear; give either order with tolerance, or min, max or both"))
	case tolerance.given():
		want = fit.Near(r.number(order), r.number(tolerance))
	case order.given():
		want = fit.Near(r.number(order), defaultTolerance)
	}
	if lower.given() {
		want.Min = r.number(lower)
	}
	if upper.given() {
		want.Max = r.number(upper)
	}
	if want.Min > want.Max {
		r.fail(f, errors.New("no order can pass this check; give a tolerance that is not negative, or a min below the max"))
	}
	want.Figure = choice(r, e.key("fit"), "fit", []fit.Figure{fit.FigureOrder, fit.FigureTail, fit.FigureCorrected, fit.FigureAsymptotic})
	return Expectation{Error: r.text(r.need(e.key("error"), `"V.L2"`)), Order: want, Source: r.text(e.key("source"))}
}
