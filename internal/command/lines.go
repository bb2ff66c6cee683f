package command

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// findInLines reads the `name = value` lines and the last line of JSON, in the order printed.
// Earlier lines of JSON are progress, and must not stand in for a name that the last one lacks.
func findInLines(text string, found *findings) error {
	objects := 0
	for line := range strings.Lines(text) {
		if isObject(line) {
			objects++
		}
	}
	for line := range strings.Lines(text) {
		if !isObject(line) {
			findAssignments(strings.TrimSpace(line), "=", found)
		} else if objects--; objects == 0 {
			if err := findInJSON(strings.TrimSpace(line), found); err != nil {
				return err
			}
		}
	}
	return nil
}

// addFromColons looks in `name: value` lines for the wanted names that are still missing.
// They come last and give no mesh size, since every other message has a colon too.
func (f *findings) addFromColons(printed string) {
	missing := slices.DeleteFunc(slices.Clone(f.wanted), func(name string) bool { _, found := f.latest[name]; return found })
	if len(missing) == 0 {
		return
	}
	labelled := &findings{wanted: missing, latest: map[string]string{}}
	for line := range strings.Lines(plain(printed)) {
		if !isObject(line) {
			findAssignments(strings.TrimSpace(line), ":", labelled)
		}
	}
	for _, name := range missing {
		if text, found := labelled.latest[name]; found {
			f.latest[name] = text
		}
	}
}

// findAssignments reads one line of `name = value` pairs. A name is all the words before its sign,
// so that "relative error" is never taken for "error".
func findAssignments(line, sign string, found *findings) {
	name, rest, more := strings.Cut(line, sign)
	for more {
		var between string
		between, rest, more = strings.Cut(rest, sign)
		if between == "" && more {
			return // a comparison or a ruled line
		}
		value, after := cutValue(between)
		if name = strings.TrimSpace(name); name != "" {
			found.add(name, value)
		}
		name = after[strings.LastIndexAny(after, ",;|")+1:]
	}
}

// continuation matches the start of text that would change the meaning of a number before it:
// another number, an exponent set apart, a power of ten, arithmetic, or an imaginary unit.
var continuation = regexp.MustCompile(`^(?:[,;]?\s*[+-]?\.?\d|[eEdD]\s*[+-]?\s*\d+(?:$|[\s,;])|[xX]\s*10|[*×·/^]|[+-]\s*[\d.]|[ij]$)`)

// cutValue splits the value that opens text from a unit, a remark or the next name.
// If what follows may belong to the value, the value is all of text, and so no number.
func cutValue(text string) (value, after string) {
	text = strings.TrimSpace(text)
	end := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;|", r) })
	if end < 0 {
		return text, ""
	}
	value, after = text[:end], strings.TrimSpace(text[end:])
	if continuation.MatchString(after) {
		return text, after
	}
	return value, after
}
