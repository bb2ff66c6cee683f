package formula

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/convstudy/convstudy/internal/suggest"
)

// Scope gives meaning to the names in a formula.
type Scope interface {
	// Lookup returns nil for a name that it does not know.
	Lookup(name string) (*Expr, error)
	Names() []string
}

// MaxSymbols is the most numbers, names, operators and brackets that the formulas of one study may hold together.
const MaxSymbols = 30_000

var errTooLong = fmt.Errorf("the formulas are longer than the limit of %d numbers, names, operators and brackets in all; "+
	"name the parts that repeat under [let], or state the problem in Go", MaxSymbols)

// Parser reads formulas that share the limit of MaxSymbols. The zero value is ready for use.
type Parser struct{ symbols int }

// Parse reads a formula that stands alone.
func Parse(text string, scope Scope) (*Expr, error) { return new(Parser).Parse(text, scope) }

// wordWidth is the room that each token has in the text that the library parses, so that a place there names a token.
const wordWidth = 3

// Parse reads a formula. An error gives the cause and the cure; the caller adds the place.
func (p *Parser) Parse(text string, scope Scope) (*Expr, error) {
	centre, _ := scope.Lookup("V[0]")
	tokens, err := scan(text, MaxSymbols-p.symbols, centre != nil)
	if err != nil {
		return nil, err
	}
	p.symbols += len(tokens)
	if tokens, err = settlePrecedence(tokens); err != nil {
		return nil, err
	}
	var source strings.Builder
	for _, t := range tokens {
		switch {
		case t.kind != tokenSymbol:
			t.text = "n" // so that none of the library's keywords gets in a user's way
		case t.text == "!":
			t.text = "+" // which binds as C's ! does, while the library's own ! binds more loosely than *
		}
		fmt.Fprintf(&source, "%-*s", wordWidth, t.text)
	}
	tree, err := parser.ParseWithConfig(source.String(), &conf.Config{})
	if err != nil {
		return nil, syntaxError(err, tokens)
	}
	b := &builder{tokens: tokens, scope: scope, built: map[ast.Node]*Expr{}}
	e := b.build(tree.Node)
	if b.err != nil {
		return nil, b.err
	}
	return e, nil
}

func syntaxError(err error, tokens []token) error {
	located, ok := errors.AsType[*file.Error](err)
	switch last := tokens[len(tokens)-1]; {
	case ok && strings.Contains(located.Message, "nest"):
		return errors.New("operators nest deeper than the limit of 10000; name the inner parts under [let]")
	case last.kind == tokenSymbol && last.text != ")":
		return fmt.Errorf("the formula ends in %q; add what should follow it", last.text)
	case !ok || strings.Contains(located.Message, "EOF"):
		return errors.New("the formula ends too early; a ? needs its :, as in condition ? a : b")
	}
	at := min(located.From/wordWidth, len(tokens)-1)
	var context []string
	for _, t := range tokens[max(0, at-3) : at+1] {
		context = append(context, t.text)
	}
	return fmt.Errorf("%q is out of place in %q; remove it or add what is missing before it", tokens[at].text, strings.Join(context, " "))
}

type builder struct {
	tokens []token
	scope  Scope
	built  map[ast.Node]*Expr // a < b < c holds b twice
	err    error
}

func (b *builder) fail(err error) *Expr {
	if b.err == nil {
		b.err = err
	}
	return Const(0)
}

func (b *builder) token(node ast.Node) token { return b.tokens[node.Location().From/wordWidth] }

func (b *builder) build(node ast.Node) *Expr {
	if b.err != nil {
		return Const(0)
	}
	if b.built[node] == nil {
		b.built[node] = b.translate(node)
	}
	return b.built[node]
}

func (b *builder) translate(node ast.Node) *Expr {
	switch node := node.(type) {
	case *ast.IdentifierNode:
		return b.name(b.token(node))
	case *ast.BinaryNode:
		return operator(node.Operator, b.build(node.Left), b.build(node.Right))
	case *ast.ConditionalNode:
		return Apply(OpSelect, b.build(node.Cond), b.build(node.Exp1), b.build(node.Exp2))
	case *ast.UnaryNode:
		if b.token(node).text == "!" {
			return not(b.build(node.Node))
		}
		return operator(node.Operator, Const(0), b.build(node.Node))
	case *ast.CallNode:
		if callee, ok := node.Callee.(*ast.IdentifierNode); ok {
			return b.call(b.token(callee).text, node.Arguments)
		}
	}
	return b.fail(errors.New("this is not a formula; use numbers, names, operators and functions"))
}

func (b *builder) name(t token) *Expr {
	if t.kind == tokenNumber {
		return Const(t.number)
	}
	e, err := b.scope.Lookup(t.text)
	_, isFunction := lookUpFunction(t.text)
	switch {
	case err != nil:
		return b.fail(err)
	case e != nil:
		return e
	case strings.EqualFold(t.text, "pi") || t.text == "π":
		return Const(math.Pi)
	case t.text == "e":
		return b.fail(errors.New(`unknown name "e"; did you mean exp(1), or exp(x) for e^x?`))
	case isFunction:
		return b.fail(fmt.Errorf("%s is a function; did you mean %[1]s(x)?", t.text))
	}
	return b.fail(fmt.Errorf("unknown name %q, which is no state, control or [let]; %s", t.text, suggest.For(t.text, append(b.scope.Names(), "pi"))))
}

func (b *builder) call(name string, nodes []ast.Node) *Expr {
	f, found := lookUpFunction(name)
	switch {
	case !found:
		if e, _ := b.scope.Lookup(name); e != nil || name == "pi" || name == "π" {
			return b.fail(fmt.Errorf("%s is not a function; did you mean %[1]s*(...), or %[1]s alone?", name))
		}
		return b.fail(fmt.Errorf("unknown function %q; %s", name, suggest.For(name, functionNames())))
	case f.arguments == twoOrMore && len(nodes) < 2:
		return b.fail(fmt.Errorf("%s takes two or more arguments, and has %d", name, len(nodes)))
	case f.arguments != twoOrMore && len(nodes) != f.arguments:
		return b.fail(fmt.Errorf("%s takes %d argument(s), and has %d; write decimals with a point", name, f.arguments, len(nodes)))
	}
	args := make([]*Expr, len(nodes))
	for i, node := range nodes {
		args[i] = b.build(node)
	}
	return f.build(args)
}

// Names is a scope of fixed meanings.
type Names map[string]*Expr

// Lookup returns the meaning of a name, or nil.
func (n Names) Lookup(name string) (*Expr, error) { return n[name], nil }

// Names lists the names in order.
func (n Names) Names() []string { return slices.Sorted(maps.Keys(n)) }
