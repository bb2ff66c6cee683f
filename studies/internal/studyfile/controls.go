package studyfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/solver"
)

var controlKeys = group{
	"control_radius control.name control.range control.values control.goal control.periodic ball.controls ball.radius",
	withDynamics, func(r *reader) {
		p := &r.Problem
		for j, c := range r.tables("control") {
			r.readControl(&p.Controls[j], c)
		}
		p.ControlRadius = r.positive(r.top.key("control_radius"))
		for _, ball := range r.tables("ball") {
			controls := listOf(r.need(ball.key("controls"), `["a", "b"]`), r.controlName)
			p.Balls = append(p.Balls, solver.Ball{Controls: controls, Radius: r.positive(r.need(ball.key("radius"), "1"))})
		}
	},
}

func (r *reader) readControl(control *solver.Control, c section) {
	control.Maximise, control.Periodic = choice(r, c.key("goal"), "goal", []string{"min", "max"}) == "max", r.flag(c.key("periodic"))
	values := c.key("values")
	switch control.Values = listOf(values, r.number); {
	case !values.given():
		control.Min, control.Max = r.interval(r.need(c.key("range"), "[-1, 1], or list the control's values"))
	case c.key("range").given():
		r.fail(values, errors.New("the control also has a range; keep one of the two"))
	case len(control.Values) == 0:
		r.fail(values, errors.New("the list is empty; give at least one value"))
	}
}

func (r *reader) controlName(f field) string {
	name := formula.Normalise(strings.TrimSpace(r.text(f)))
	if _, controls := r.Problem.Names(); !slices.Contains(controls, name) {
		r.fail(f, fmt.Errorf("there is no control %q; %s", name, suggest.For(name, controls)))
	}
	return name
}
