package formula

import (
	"errors"
	"fmt"
	"slices"
)

// A clause is a run of values, arithmetic and comparisons, between brackets, commas and logical operators.
// Languages agree on the order of everything else, and disagree on negations and equalities inside one.
type clause struct {
	started bool
	// nots counts the words "not" that negate the whole clause, as in Python.
	nots int
	// unclearNot is set after a "not" that could be Python's operator or MATLAB's function.
	unclearNot bool
	// bareNegation is set where the clause starts with ! and no bracket.
	bareNegation bool
	equality     string
}

var (
	comparisons = []string{"<", "<=", ">", ">=", "==", "!="}
	clauseEnds  = []string{"&&", "||", "?", ":", ",", ")"}
)

// settlePrecedence turns each "not" into ! with brackets, and refuses what readers would take in two ways.
// The brackets of tokens must match.
func settlePrecedence(tokens []token) ([]token, error) {
	settled, open := make([]token, 0, len(tokens)), []clause{{}}
	finish := func(c *clause) {
		settled, *c = append(settled, slices.Repeat([]token{{text: ")"}}, c.nots)...), clause{}
	}
	for i, now := range tokens {
		c, beforeBracket := &open[len(open)-1], i+1 < len(tokens) && tokens[i+1].text == "("
		switch {
		case slices.Contains(clauseEnds, now.text):
			if finish(c); now.text == ")" {
				open = open[:len(open)-1]
			}
		case now.text == "not" && (i+1 == len(tokens) || slices.Contains(clauseEnds, tokens[i+1].text)):
			return nil, errors.New("not has nothing to negate; add what should follow it")
		case now.text == "not" && !c.started && !beforeBracket:
			settled, now.text = append(settled, token{text: "!"}), "("
			c.nots++
		case now.text == "not":
			c.unclearNot = c.unclearNot || !c.started || !beforeBracket
			c.started, now.text = true, "!"
		case now.text == "(":
			c.started, open = true, append(open, clause{})
		case i > 0 && tokens[i-1].endsValue():
			if err := c.addOperator(now.text); err != nil {
				return nil, err
			}
		default:
			c.bareNegation = c.bareNegation || now.text == "!" && !c.started && !beforeBracket
			c.started = true
		}
		settled = append(settled, now)
	}
	finish(&open[0])
	return settled, nil
}

func (c *clause) addOperator(symbol string) error {
	switch {
	case c.unclearNot:
		return fmt.Errorf("it is unclear how far not reaches; add brackets, as in (not a) %s b or not (a %[1]s b)", symbol)
	case !slices.Contains(comparisons, symbol):
	case c.bareNegation:
		return fmt.Errorf("it is unclear how far ! reaches; add brackets, as in !(a %s b) or (!a) %[1]s b", symbol)
	case c.equality != "":
		return errors.New("it is unclear whether " + c.equality + " or the " + symbol + " after it comes first; " +
			"add brackets, as in (a < b) == (c < d), or join the comparisons with &&")
	case symbol == "==" || symbol == "!=":
		c.equality = symbol
	}
	return nil
}
