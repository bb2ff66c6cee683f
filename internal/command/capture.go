package command

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
)

// maxMatches bounds the memory that the positions of matches take.
const maxMatches = 1_000_000

// blownUp is what a solver prints in place of a number once it has failed; stars are Fortran's overflow.
const blownUp = `[+-]?(?i:nan|inf(?:inity)?)\b|\*{3,}`

// compileCapture checks pattern against names, and lets the groups that are read match blownUp too.
// Otherwise a group such as [\d.]+ would skip a final NaN, and an earlier line's number would stand.
func compileCapture(pattern string, names []string) (*regexp.Regexp, error) {
	tree, err := syntax.Parse(pattern, syntax.Perl&^syntax.OneLine)
	if err != nil {
		return nil, fmt.Errorf(`capture is not a regular expression in Go's syntax (%w); write one such as 'error: (?<error>\S+)'`, err)
	}
	for _, name := range names {
		switch {
		case slices.Contains(tree.CapNames(), name):
		case !groupName.MatchString(name):
			return nil, fmt.Errorf("%q cannot name a group of capture; use only letters, digits and _", name)
		default:
			return nil, fmt.Errorf(`capture has no group named %q; add one, as in (?<%s>\S+)`, name, name)
		}
	}
	failure, err := syntax.Parse(blownUp, syntax.Perl)
	if err != nil {
		return nil, err
	}
	var widen func(*syntax.Regexp)
	widen = func(node *syntax.Regexp) {
		for _, sub := range node.Sub {
			widen(sub)
		}
		if node.Op == syntax.OpCapture && slices.Contains(names, node.Name) {
			node.Sub = []*syntax.Regexp{{Op: syntax.OpAlternate, Sub: []*syntax.Regexp{failure, node.Sub[0]}}}
		}
	}
	widen(tree)
	return regexp.Compile(tree.String())
}

var groupName = regexp.MustCompile(`^\w+$`)

// findCaptured takes each group from the last match in which it has a part.
func (s Spec) findCaptured(text string, found *findings) error {
	pattern, err := compileCapture(s.Capture, s.Names)
	if err != nil {
		return err
	}
	matches := pattern.FindAllStringSubmatchIndex(text, maxMatches+1)
	if len(matches) > maxMatches {
		return fmt.Errorf("printed more than %d matches of capture; make it match only the result", maxMatches)
	}
	latest := map[string][]int{}
	for _, match := range matches {
		for group, name := range pattern.SubexpNames() {
			if name != "" && match[2*group] >= 0 {
				latest[name] = match[2*group : 2*group+2]
			}
		}
	}
	for _, name := range pattern.SubexpNames() {
		span, ok := latest[name]
		if !ok {
			continue
		}
		captured := strings.TrimSpace(text[span[0]:span[1]])
		start := span[0] + strings.Index(text[span[0]:], captured)
		whole := surroundingNumber(text, start, start+len(captured), strings.Contains(s.Capture, ","))
		if whole != captured && (name == sizeName || slices.Contains(s.Names, name)) {
			return fmt.Errorf(`printed %q, of which capture takes only %q for %s; match the whole number, as (?<%s>\S+) does, and print it with a decimal point`,
				clip(whole), clip(captured), name, name)
		}
		found.add(name, captured)
	}
	return nil
}

var (
	numberHead = regexp.MustCompile(`(?:^|[^\w-])(-|-?[\d.]*\d\.?(?:[eEdD][+-]?\d*)?|-?\.)$`)
	numberTail = regexp.MustCompile(`^\d*(?:\.\d+)?(?:\.?[eEdD][+-]?\d+|[+-]\d{3}\b)?(?:/\d+)?`)
	commaHead  = regexp.MustCompile(`(?:^|[^\d.])(\d+,)$`)
	commaTail  = regexp.MustCompile(`^,\d+`)
)

// surroundingNumber extends text[start:end] by the digits, sign or exponent that a group cut off.
// A comma between digits counts as a decimal one unless the pattern itself expects commas.
func surroundingNumber(text string, start, end int, commasSeparate bool) string {
	const reach = 40
	before, captured, after := text[max(start-reach, 0):start], text[start:end], text[end:min(end+reach, len(text))]
	head, tail := numberHead.FindStringSubmatch(before), numberTail.FindString(after)
	if strings.HasPrefix(captured, "-") && head != nil && !strings.ContainsAny(head[1], "eEdD") {
		head = nil // fixed-width columns run together at a minus sign
	}
	if !commasSeparate && !strings.Contains(captured, ".") {
		if head == nil {
			head = commaHead.FindStringSubmatch(before)
		}
		tail += commaTail.FindString(after)
	}
	if head != nil {
		captured = head[1] + captured
	}
	return captured + tail
}
