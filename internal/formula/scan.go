package formula

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/convstudy/convstudy/internal/textfile"
)

// MaxNesting is the deepest that brackets may nest in a formula.
const MaxNesting = 500

// StencilRadius is the largest i in V[i], which a formula may use if its Scope knows the name "V[0]".
const StencilRadius = 4

type tokenKind int

const (
	tokenSymbol tokenKind = iota
	tokenName
	tokenNumber
)

type token struct {
	kind   tokenKind
	text   string
	number float64
}

func (t token) endsValue() bool { return t.kind != tokenSymbol || t.text == ")" }

var (
	stencilValue = regexp.MustCompile(`^V\s*\[\s*([+-]?)\s*([0-9]+)\s*\]`)
	powerOfPower = regexp.MustCompile(`[⁰¹²³⁴⁵⁶⁷⁸⁹]\s*(?:\.?\^|\*\*)`)
	fractions    = strings.NewReplacer("½", "(1/2)", "⅓", "(1/3)", "¼", "(1/4)", "¾", "(3/4)")
	superscripts = regexp.MustCompile(`[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+`)
	numberSyntax = regexp.MustCompile(`^(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?`)
	packageName  = regexp.MustCompile(`^(?:(?:np|numpy|jnp|math|Math|torch|sympy|sp)\.|std::)\pL`)
)

// Spellings from other languages and from typeset text that have one meaning, longest first.
var symbols = [][2]string{
	{".^", "^"}, {".*", "*"}, {"./", "/"}, {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"~=", "!="},
	{"&&", "&&"}, {"||", "||"}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="}, {"·", "*"}, {"⋅", "*"}, {"×", "*"}, {"∗", "*"},
	{"÷", "/"}, {"∕", "/"}, {"⁄", "/"}, {"ˆ", "^"},
}

var cures = map[rune]string{
	'|': "write abs(x) for |x|, or || for or", '&': "did you mean &&?", '=': "write only the right-hand side, or == to compare",
	'%': "write x - m*floor(x/m) for a remainder", '√': "did you mean sqrt(...)?", '\\': "write plain text, not LaTeX: sin(pi*x), a/b",
	'[': "use round brackets, and give each component a name of its own", '{': "use round brackets",
	'.': "write a function's name alone, as in sin(x)", ';': "give each formula a name of its own under [let]",
}

// Normalise returns a name as formulas spell it, so that µ and μ, or 𝑥 and x, are one name.
func Normalise(name string) string { return norm.NFKC.String(strings.TrimSpace(textfile.Plain(name))) }

func isNamePart(r rune) bool {
	return r != 'ˆ' && (unicode.IsLetter(r) || r == '_' || unicode.IsDigit(r) || unicode.IsMark(r))
}

// IsName reports whether a formula can refer to a normalised name.
func IsName(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return name != "" && !unicode.IsDigit(first) && strings.IndexFunc(name, func(r rune) bool { return !isNamePart(r) }) < 0
}

// scan splits a formula into at most limit tokens.
func scan(text string, limit int, inStencil bool) ([]token, error) {
	if powerOfPower.MatchString(text) {
		return nil, errors.New("it is unclear which of two powers comes first; add brackets, as in (x²)^3")
	}
	// Normalising would turn x² into x2, and ½ into 1⁄2 without its brackets.
	text = superscripts.ReplaceAllString(text, "^($0)")
	text = fractions.Replace(text)
	if i := strings.IndexFunc(text, func(r rune) bool { return r >= '⅐' && r <= '⅟' }); i >= 0 {
		return nil, fmt.Errorf("%q cannot be read; write it with /", []rune(text[i:])[0])
	}
	text = textfile.Plain(Normalise(text))
	var tokens []token
	for text != "" {
		if len(tokens) == limit {
			return nil, errTooLong
		}
		scanNext := scanToken
		if inStencil {
			scanNext = scanStencilToken
		}
		next, size, err := scanNext(text)
		if err != nil {
			return nil, err
		}
		tokens, text = append(tokens, next), strings.TrimSpace(text[size:])
	}
	return tokens, checkSequence(tokens)
}

func scanStencilToken(text string) (next token, size int, err error) {
	if parts := stencilValue.FindStringSubmatch(text); parts != nil {
		if i, err := strconv.Atoi(parts[1] + parts[2]); err == nil && -StencilRadius <= i && i <= StencilRadius {
			return token{kind: tokenName, text: fmt.Sprintf("V[%d]", i)}, len(parts[0]), nil
		}
		return next, 0, fmt.Errorf("%s is too far from the node; use V[-%d] to V[%[2]d]", parts[0], StencilRadius)
	}
	if text[0] == '[' {
		return next, 0, fmt.Errorf("square brackets hold only a whole number after a capital V, from V[-%d] to V[%[1]d]; "+
			"use round brackets for the rest", StencilRadius)
	}
	return scanToken(text)
}

var plainDigits = strings.NewReplacer("d", "e", "D", "e", "_", "")

func scanToken(text string) (next token, size int, err error) {
	first, size := utf8.DecodeRuneInString(text)
	if digits := numberSyntax.FindString(text); digits != "" {
		number, _ := strconv.ParseFloat(plainDigits.Replace(digits), 64)
		if math.IsInf(number, 0) {
			return next, 0, fmt.Errorf("%s is too large for a float64; rescale the problem", digits)
		}
		return token{tokenNumber, digits, number}, len(digits), nil
	}
	if isNamePart(first) {
		from := 0
		if packageName.MatchString(text) {
			from = strings.LastIndexAny(packageName.FindString(text), ".:") + 1
		}
		if size = strings.IndexFunc(text[from:], func(r rune) bool { return !isNamePart(r) }); size < 0 {
			size = len(text) - from
		}
		name := text[from : from+size]
		if operator := wordOperators[strings.ToLower(name)]; operator != "" {
			return token{text: operator}, from + size, nil
		}
		return token{kind: tokenName, text: name}, from + size, nil
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(text, symbol[0]) {
			return token{text: symbol[1]}, len(symbol[0]), nil
		}
	}
	if strings.ContainsRune("+-*/^<>!?:(),", first) {
		return token{text: string(first)}, size, nil
	}
	cure := cures[first]
	if cure == "" {
		cure = "remove it"
	}
	return next, 0, fmt.Errorf("%q has no meaning in a formula; %s", first, cure)
}

var wordOperators = map[string]string{"and": "&&", "or": "||", "not": "not"}

// checkSequence finds the mistakes for which the parser would have no cure to offer.
func checkSequence(tokens []token) error {
	if len(tokens) == 0 {
		return fmt.Errorf(`the formula is empty; write "0" for none`)
	}
	var isCall []bool
	for i, now := range tokens {
		var before token
		if i > 0 {
			before = tokens[i-1]
		}
		afterValue := before.endsValue()
		switch {
		case afterValue && now.kind != tokenSymbol, afterValue && now.text == "(" && before.kind != tokenName:
			return missingOperator(before, now)
		case afterValue && (now.text == "!" || now.text == "not"):
			return fmt.Errorf("%s is out of place after %q; it negates what follows it, and != means unequal", now.text, before.text)
		case now.text == "(":
			if isCall = append(isCall, before.kind == tokenName); len(isCall) > MaxNesting {
				return fmt.Errorf("brackets nest deeper than the limit of %d; name the inner parts under [let]", MaxNesting)
			}
		case now.text == ")" && len(isCall) == 0:
			return fmt.Errorf("a ) has no ( to match; remove it or add the (")
		case now.text == ")":
			isCall = isCall[:len(isCall)-1]
		case now.text == "," && (len(isCall) == 0 || !isCall[len(isCall)-1]):
			return fmt.Errorf("a comma stands outside a function's arguments; write decimals with a point, as in 0.5")
		case now.text == ":" && before.text == "?":
			return fmt.Errorf("a value is missing between ? and :; write condition ? a : b")
		}
	}
	if len(isCall) > 0 {
		return fmt.Errorf("a ( is never closed; add the )")
	}
	return nil
}

func missingOperator(before, now token) error {
	_, isFunction := lookUpFunction(before.text)
	switch {
	case isFunction:
		return fmt.Errorf("%s needs brackets; did you mean %[1]s(%s)?", before.text, now.text)
	case now.text == "if":
		return fmt.Errorf("there is no if; write condition ? a : b")
	}
	return fmt.Errorf("an operator is missing between %q and %q; did you mean %[1]s*%[2]s?", before.text, now.text)
}
