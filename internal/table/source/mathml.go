package source

import "golang.org/x/net/html"

// mathML holds the open elements of a formula, whose signs are in no text: without them, 1/16 would read as 116.
type mathML []mathElement

type mathElement struct {
	sign     string
	children int
}

var mathSigns = map[string]string{"mfrac": "/", "msup": "^", "msub": "_", "msubsup": "_", "msqrt": "√", "mroot": "√"}

// signBefore follows a tag, and returns the sign that stands before its text.
func (m *mathML) signBefore(token html.Token) (sign string) {
	last := len(*m) - 1
	switch {
	case last < 0 && token.Data != "math":
	case token.Type == html.EndTagToken && token.Data == "math":
		*m = nil
	case token.Type == html.EndTagToken:
		*m = (*m)[:last]
	case token.Type == html.StartTagToken:
		if last >= 0 {
			parent := &(*m)[last]
			if parent.children++; parent.children > 1 || parent.sign == "√" {
				sign = parent.sign
			}
		}
		*m = append(*m, mathElement{sign: mathSigns[token.Data]})
	}
	return sign
}
