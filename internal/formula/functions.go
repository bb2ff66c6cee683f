package formula

import (
	"maps"
	"math"
	"slices"
	"strings"
)

type function struct {
	arguments int // or twoOrMore
	build     func(args []*Expr) *Expr
}

const twoOrMore = -1

func plain(op Op, arguments int) function {
	return function{arguments, func(args []*Expr) *Expr { return Apply(op, args...) }}
}

func folded(op Op) function {
	return function{twoOrMore, func(args []*Expr) *Expr {
		result := args[0]
		for _, arg := range args[1:] {
			result = Apply(op, result, arg)
		}
		return result
	}}
}

func logarithm(ofBase float64) function {
	return function{1, func(args []*Expr) *Expr { return Div(Apply(OpLog, args[0]), Const(ofBase)) }}
}

var functions = map[string]function{
	"abs": plain(OpAbs, 1), "sign": plain(OpSign, 1), "sqrt": plain(OpSqrt, 1), "exp": plain(OpExp, 1), "log": plain(OpLog, 1),
	"sin": plain(OpSin, 1), "cos": plain(OpCos, 1), "tan": plain(OpTan, 1), "asin": plain(OpAsin, 1), "acos": plain(OpAcos, 1),
	"atan": plain(OpAtan, 1), "sinh": plain(OpSinh, 1), "cosh": plain(OpCosh, 1), "tanh": plain(OpTanh, 1),
	"floor": plain(OpFloor, 1), "pow": plain(OpPow, 2), "atan2": plain(OpAtan2, 2), "where": plain(OpSelect, 3),
	"min": folded(OpMin), "max": folded(OpMax), "hypot": folded(OpHypot), "log10": logarithm(math.Ln10), "log2": logarithm(math.Ln2),
	"erf": plain(OpErf, 1), "clamp": {3, func(args []*Expr) *Expr { return Clamp(args[0], args[1], args[2]) }},
}

var synonyms = map[string]string{
	"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "fabs": "abs", "sgn": "sign",
	"minimum": "min", "maximum": "max", "fmin": "min", "fmax": "max", "clip": "clamp", "power": "pow", "ifelse": "where",
}

func lookUpFunction(name string) (function, bool) {
	name = strings.ToLower(name)
	if usual, found := synonyms[name]; found {
		name = usual
	}
	f, found := functions[name]
	return f, found
}

func functionNames() []string { return slices.Sorted(maps.Keys(functions)) }

func not(a *Expr) *Expr    { return Apply(OpEqual, a, Const(0)) }
func isTrue(a *Expr) *Expr { return not(not(a)) }

func operator(symbol string, a, b *Expr) *Expr {
	switch symbol {
	case ">":
		return Apply(OpLess, b, a)
	case ">=":
		return Apply(OpLessEqual, b, a)
	case "!=":
		return not(Apply(OpEqual, a, b))
	case "&&":
		return Apply(OpSelect, a, isTrue(b), Const(0))
	case "||":
		return Apply(OpSelect, a, Const(1), isTrue(b))
	}
	return Apply(operators[symbol], a, b)
}

var operators = map[string]Op{"+": OpAdd, "-": OpSub, "*": OpMul, "/": OpDiv, "^": OpPow, "<": OpLess, "<=": OpLessEqual, "==": OpEqual}
