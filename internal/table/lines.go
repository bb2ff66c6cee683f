package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/convstudy/convstudy/internal/textfile"
)

// line is a line of the file that has something to say: not blank, and not a rule.
type line struct {
	number int
	// text keeps its indentation, for aligned tables. A comment's marker is blanked.
	text    string
	comment bool
}

var (
	colour           = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")
	thinThousands    = regexp.MustCompile(`(\d)[\x{2009}\x{202f}](\d{3})`)
	separatorHint    = regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t ]*$`)
	commentMarker    = regexp.MustCompile(`^\s*(?:"?#+|%+|//+|!+)(?: *(?i:columns|fields):)?`)
	spreadsheetFault = regexp.MustCompile(`^\s*"?#(?:[A-Z/0]+[!?]|N/A|NV\b|#{3,}[,;\t]\d)`)
	trailingComment  = regexp.MustCompile(`(\d|\\\\)\s+(?:#\s|#[a-z]|//|!\s|%\s*[A-Za-z]).*$`)
	bracketedRate    = regexp.MustCompile(`[\d}$] +\((?:-+|-?\d+\.\d+)\)`)
	latexLayout      = regexp.MustCompile(`\\(?:hline|(?:top|mid|bottom)rule|addlinespace|centering|(?:cline|cmidrule)(?:\(\w*\))?\{[^}]*\}|(?:begin|end|label)\{.*\}(?:\[\w*!?\])?)|\\\\(?:\[[^\]]*\])?\s*$|\\tabularnewline`)
	multicolumn      = regexp.MustCompile(`\\multicolumn\{(\d)\}\{[^}]*\}\{((?:[^{}]|\{[^{}]*\})*)\}`)
)

// splitLines also returns the separator that a spreadsheet's "sep=" line declares, if there is one.
func splitLines(content string) (lines []line, declared separator, err error) {
	if strings.Count(content, "\n") > maxLines {
		return nil, 0, fmt.Errorf("there are more than %d lines; keep only the table, with a row for each mesh", maxLines)
	}
	for i, text := range strings.Split(content, "\n") {
		if hint := separatorHint.FindStringSubmatch(text); hint != nil && len(lines) == 0 {
			declared = separator([]rune(hint[1])[0])
			continue
		}
		l := line{number: i + 1, text: plainLine(text)}
		if marker := commentMarker.FindString(l.text); marker != "" && !spreadsheetFault.MatchString(l.text) {
			l.comment = true
			l.text = strings.Repeat(" ", len(marker)) + l.text[len(marker):]
			if strings.Contains(marker, `"`) {
				l.text = `"` + l.text[1:]
			}
		} else if strings.ContainsAny(l.text, "#/!%") {
			l.text = trailingComment.ReplaceAllString(l.text, "$1")
		}
		if !l.comment && strings.Contains(l.text, " (") {
			l.text = bracketedRate.ReplaceAllStringFunc(l.text, func(match string) string { return match[:1] + strings.Repeat(" ", len(match)-1) })
		}
		if strings.Contains(l.text, `\`) {
			l.text = plainLaTeX(l.text)
		}
		if strings.ContainsFunc(l.text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			lines = append(lines, l)
		}
	}
	return lines, declared, nil
}

// plainLine removes terminal colours and typography, and turns the uprights of a box into bars.
func plainLine(text string) string {
	text = colour.ReplaceAllString(text, "")
	for range 2 { // matches overlap in 1 048 576
		if strings.ContainsAny(text, "\u2009\u202f") {
			text = thinThousands.ReplaceAllString(text, "$1$2")
		}
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r < unicode.MaxASCII && r >= ' ', r == '\t':
			return r
		case strings.ContainsRune("│┃║┆┇┊┋╎╏¦", r):
			return '|'
		case unicode.IsControl(r):
			return ' '
		case r >= '！' && r <= '～':
			return r - '！' + '!'
		}
		return textfile.PlainRune(r)
	}, text)
}

func plainLaTeX(text string) string {
	for range 2 { // a row's end may be followed by a rule
		text = latexLayout.ReplaceAllString(text, "")
	}
	return multicolumn.ReplaceAllStringFunc(text, func(match string) string {
		parts := multicolumn.FindStringSubmatch(match)
		span, _ := strconv.Atoi(parts[1]) // one digit
		return parts[2] + strings.Repeat("&", max(span-1, 0))
	})
}
