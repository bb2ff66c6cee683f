package solver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
)

// Function is a number at each state x, control a and time t.
type Function interface {
	At(x, a []float64, t float64) float64
}

// Func is a plain Go function as a Function. It is called from many goroutines, and must not keep or change x or a.
// It has no form to analyse, so its problem is minimised by search, which is far slower than a [Formula] is.
type Func func(x, a []float64, t float64) float64

// At calls f.
func (f Func) At(x, a []float64, t float64) float64 { return f(x, a, t) }

// Formula is a Function given as text, in the names of the problem that it is put into: its states and controls, t and T.
// Such a problem is analysed and compiled like one from a file.
//
// Formula finds mistakes of syntax, and [Problem.Validate] unknown names. Outside a problem, At is NaN unless the text is a constant.
func Formula(text string) (Function, error) {
	e, err := formula.Parse(text, anyName{})
	if err != nil {
		return nil, fmt.Errorf("in the formula %q: %w", text, err)
	}
	stated := &formula.Stated{Text: text}
	if _, named := formula.Parse(text, formula.Names{}); named == nil {
		stated.Expr = e
	}
	return stated, nil
}

// anyName lets a formula be read before its names have meanings.
type anyName struct{}

func (anyName) Names() []string { return nil }

func (anyName) Lookup(name string) (*formula.Expr, error) {
	if strings.EqualFold(name, "pi") || name == "π" {
		return nil, nil
	}
	return formula.Time(), nil
}

// scope gives the names of a problem their meanings.
type scope struct {
	meanings formula.Names
	// twice are the names that have two.
	twice []string
}

func (s *scope) declare(name string, meaning *formula.Expr) {
	if name = formula.Normalise(name); s.meanings[name] != nil {
		s.twice = append(s.twice, name)
	}
	s.meanings[name] = meaning
}

func (s *scope) Names() []string { return s.meanings.Names() }

func (s *scope) Lookup(name string) (*formula.Expr, error) {
	if slices.Contains(s.twice, name) {
		return nil, fmt.Errorf("the name %s has two meanings here; rename the state or control", name)
	}
	return s.meanings[name], nil
}

func (p *Problem) scope(withSlopes bool) formula.Scope {
	s := &scope{meanings: formula.Names{"t": formula.Time()}}
	if !p.Stationary() {
		s.declare("T", formula.Const(p.Horizon))
	}
	states, controls := p.Names()
	for k, name := range states {
		if s.declare(name, formula.State(k)); withSlopes {
			s.declare("p_"+name, formula.Input(k))
		}
	}
	for j, name := range controls {
		s.declare(name, formula.Control(j))
	}
	if withSlopes {
		s.declare("v", formula.Input(len(states)))
	}
	return s
}

// bind gives the names of a Formula their meanings. Any other function stays as it is.
func bind(f Function, names formula.Scope) (Function, error) {
	stated, ok := f.(*formula.Stated)
	if !ok || stated.Expr != nil {
		return f, nil
	}
	bound := *stated
	var err error
	bound.Expr, err = formula.Parse(stated.Text, names)
	return &bound, err
}

// Bind gives a [Formula] the names of the problem, so that it can be evaluated.
func (p *Problem) Bind(f Function) (Function, error) {
	if err := p.validateCounts(); err != nil {
		return nil, err
	}
	return bind(f, p.scope(false))
}

// Bound returns a copy of the problem in which every [Formula] can be evaluated.
func (p *Problem) Bound() (Problem, error) {
	if err := p.validateCounts(); err != nil {
		return Problem{}, err
	}
	bound, names := *p, p.scope(false)
	bound.States, bound.Exact.Gradient, bound.Exact.Control = slices.Clone(p.States), slices.Clone(p.Exact.Gradient), slices.Clone(p.Exact.Control)
	for _, part := range bound.parts() {
		own := names
		if part.takes&formula.Inputs != 0 {
			own = p.scope(true)
		}
		var err error
		if *part.function, err = bind(*part.function, own); err != nil {
			return Problem{}, part.fault("in %s: %v", part.name(), err)
		}
	}
	return bound, nil
}

func variables(count int, variable func(int) *formula.Expr) (list []*formula.Expr) {
	for i := range count {
		list = append(list, variable(i))
	}
	return list
}
