package studyfile

import (
	"fmt"
	"math"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/internal/tomldoc"
	"github.com/convstudy/convstudy/solver"
)

// MaxCount bounds cells and steps, far past any that can be run, so that they fit an int.
const MaxCount = 1e15

func itemsOf(v *tomldoc.Value) []*tomldoc.Value {
	if v.Kind == tomldoc.List {
		return v.Items
	}
	return []*tomldoc.Value{v}
}

// listOf reads each item of a list, or a lone value as a list of one. It is nil only if the key is left out.
func listOf[T any](f field, read func(field) T) []T {
	if !f.given() {
		return nil
	}
	list := []T{}
	for i, item := range itemsOf(f.Value) {
		list = append(list, read(field{item, f.path, f.tableLine, i}))
	}
	return list
}

func (r *reader) text(f field) string {
	if !r.is(f, "text in double quotes", tomldoc.Text) {
		return ""
	}
	return f.Text
}

func (r *reader) flag(f field) bool {
	if f.given() && f.Kind == tomldoc.Text && (keyword(f.Text) == "true" || keyword(f.Text) == "false") {
		return keyword(f.Text) == "true"
	}
	return r.is(f, "true or false", tomldoc.Bool) && f.Text == "true"
}

// Choose reads one of some names, in any letter case and with any of -, _ and a space between its words.
func Choose[T ~string](what, text string, known []T) (T, error) {
	names := make([]string, len(known))
	for i, name := range known {
		if names[i] = string(name); sameName(names[i], text) {
			return name, nil
		}
	}
	return "", fmt.Errorf("unknown %s %q; %s", what, text, suggest.For(text, names))
}

var dashes = strings.NewReplacer("_", "-", " ", "-")

func sameName(a, b string) bool { return dashes.Replace(keyword(a)) == dashes.Replace(keyword(b)) }

func choice[T ~string](r *reader, f field, what string, known []T) T {
	chosen, err := Choose(what, r.text(f), known)
	if f.given() && err != nil {
		r.fail(f, err)
	}
	return chosen
}

// The variables that a formula may use.
const (
	ofState = formula.States | formula.Clock
	ofAll   = ofState | formula.Controls
)

// function reads a formula with its text. It is nil if the key is left out.
func (r *reader) function(f field, allowed formula.Uses) solver.Function {
	return r.functionIn(r.scope, f, allowed)
}

func (r *reader) functionIn(names formula.Scope, f field, allowed formula.Uses) solver.Function {
	if !f.given() {
		return nil
	}
	stated := &formula.Stated{Text: strings.Join(strings.Fields(f.Text), " "), Expr: r.formulaIn(names, f, allowed)}
	if !strings.HasPrefix(f.path, "state.") { // the solver names the state
		stated.Name = f.path
	}
	return stated
}

// formula reads a formula that may use only the allowed variables.
func (r *reader) formula(f field, allowed formula.Uses) *formula.Expr {
	return r.formulaIn(r.scope, f, allowed)
}

func (r *reader) formulaIn(names formula.Scope, f field, allowed formula.Uses) *formula.Expr {
	if !r.is(f, `a number, or a formula in double quotes such as "2*pi"`, tomldoc.Number, tomldoc.Text) {
		return formula.Const(0)
	}
	e, err := formula.Const(f.Number), error(nil)
	if f.Kind == tomldoc.Text {
		e, err = r.parser.Parse(f.Text, names)
	}
	switch {
	case err != nil:
	case e.Uses&^allowed != 0:
		err = fmt.Errorf("it depends on %s, which it may not; remove that from the formula and from the [let] names in it", r.scope.nameOf(e.Uses&^allowed))
	case (allowed == 0 || f.Kind == tomldoc.Number) && e.Value-e.Value != 0:
		err = fmt.Errorf("%q is %g; give a finite number", f.Text, e.Value)
	default:
		return e
	}
	r.fail(f, err)
	return formula.Const(0)
}

func (r *reader) number(f field) float64 { return r.formula(f, 0).Value }

func (r *reader) positive(f field) float64 {
	number := r.number(f)
	if f.given() && !(number > 0) {
		r.fail(f, fmt.Errorf("%g is not positive; give a number above 0, with a point for decimals", number))
	}
	return number
}

func (r *reader) count(f field) int {
	number := r.positive(f)
	if number != math.Round(number) || number > MaxCount {
		r.fail(f, fmt.Errorf("%g is not a count; give a whole number up to %g, or use dx for widths", number, MaxCount))
	}
	return int(number)
}

func (r *reader) interval(f field) (lo, hi float64) {
	ends := listOf(f, r.number)
	if len(ends) != 2 || ends[0] > ends[1] {
		r.fail(f, fmt.Errorf("it is %v; give two numbers, the smaller first and decimals with a point, as in [-1, 0.5]", ends))
		return 0, 0
	}
	return ends[0], ends[1]
}
