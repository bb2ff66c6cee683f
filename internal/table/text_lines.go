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
	text string
	// fields is set if the line was made from another form, and so is cut already.
	fields  []field
	comment bool
	// section tells that the comment is a Markdown heading.
	section bool
	// fenced tells that a Markdown code fence lies just above, past which no header is sought.
	fenced bool
	// header and zone are set where the file's form leaves no doubt that this names the columns, or a series.
	header, zone bool
}

func (l line) quoted() string { return quote(strings.TrimSpace(l.text)) }

func cutLine(number int, fields []field) line {
	return line{number: number, text: strings.Join(fieldTexts(fields), "\t"), fields: fields}
}

func headerLine(number int, names []string) line {
	fields := make([]field, len(names))
	for i, name := range names {
		fields[i].text = name
	}
	l := cutLine(number, fields)
	l.header = true
	return l
}

var (
	colour           = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")
	thinThousands    = regexp.MustCompile(`(\d)[\x{2009}\x{202f}](\d{3})`)
	separatorHint    = regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t ]*$`)
	commentMarker    = regexp.MustCompile(`^\s*(?:"?#+|%+|//+|!+)(?: *(?i:columns|fields):)?`)
	spreadsheetFault = regexp.MustCompile(`^\s*"?#(?:[A-Z/0]+[!?]|N/A|NV\b|#{3,}[,;\t]\d)`)
	trailingComment  = regexp.MustCompile(`(\d|\\\\)\s+(?:#\s|#[a-z]|//|!\s|%\s*[A-Za-z])[^\t]*\s*$`)
	bracketedRate    = regexp.MustCompile(`[\d}$] +\((?:-+|-?\d+\.\d+)\)`)
	latexLayout      = regexp.MustCompile(`\\(?:hline|(?:top|mid|bottom)rule|addlinespace|centering|(?:cline|cmidrule)(?:\(\w*\))?\{[^}]*\}|(?:begin|end|label)\{.*\}(?:\[\w*!?\])?)|\\\\(?:\[[^\]]*\])?\s*$|\\tabularnewline`)
	codeFence        = regexp.MustCompile("^\\s*(?:```+|~~~)\\s*[\\w+-]*\\s*$")
	// A row of numbers as Python prints it, perhaps after its name.
	printedArray = regexp.MustCompile(`^([^\[(=:]*[=:])?\s*(?:(?:np\.)?array)?((?:[\[(]\s*)+(?:(?:[-+\d.e]+|nan|-?inf)\)?[\s,]+\(?)+(?:[-+\d.e]+|nan|-?inf)\s*[\])]+,?)\s*$`)
	arrayMarks   = strings.NewReplacer("[", " ", "]", " ", "(", " ", ")", " ", ",", " ")
	multirow     = regexp.MustCompile(`\\multirow(?:\[\w\])?\{-?\d+\}(?:\{[^}]*\}|\*)\{((?:[^{}]|\{[^{}]*\})*)\}`)
	multicolumn  = regexp.MustCompile(`\\multicolumn\{(\d)\}\{[^}]*\}\{((?:[^{}]|\{[^{}]*\})*)\}`)
)

// splitLines also returns the separator that a spreadsheet's "sep=" line declares, if there is one.
func splitLines(source Source) (lines []line, declared separator, err error) {
	if strings.Count(source.Text, "\n") > MaxLines {
		return nil, 0, fmt.Errorf("there are more than %d lines; keep only the table, with a row for each mesh", MaxLines)
	}
	fenced := false
	for i, text := range strings.Split(source.Text, "\n") {
		if hint := separatorHint.FindStringSubmatch(text); hint != nil && len(lines) == 0 {
			declared = separator([]rune(hint[1])[0])
			continue
		}
		l := cleanLine(text)
		if l.number, l.fenced = i+1, fenced; i < len(source.Lines) {
			l.number = source.Lines[i]
		}
		if codeFence.MatchString(l.text) {
			fenced = true
		} else if strings.ContainsFunc(l.text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			lines, fenced = append(lines, l), false
		}
	}
	return lines, declared, nil
}

// cleanLine blanks what stands around the cells, and keeps them in their places.
func cleanLine(text string) line {
	l := line{text: plainLine(text)}
	if marker := commentMarker.FindString(l.text); marker != "" && !spreadsheetFault.MatchString(l.text) {
		l.comment, l.section = true, strings.HasPrefix(marker, "##")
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
	if strings.ContainsAny(l.text, "[(") {
		if parts := printedArray.FindStringSubmatch(strings.NewReplacer("np.float64", "", "np.int64", "").Replace(l.text)); parts != nil {
			l.text = parts[1] + " " + arrayMarks.Replace(parts[2])
		}
	}
	if strings.Contains(l.text, `\`) {
		l.text = plainLaTeX(l.text)
	}
	return l
}

var crashWords = regexp.MustCompile(`(?i)segmentation fault|core dumped|traceback \(most|^\s*(?:killed|aborted|panic:)|out of memory|(?:did not|failed to) converge`)

// refuseCrash refuses a line that tells of a failed run, since the rows that are left could pass a check.
func refuseCrash(lines []line, _ Options) ([]line, error) {
	for _, l := range lines {
		if !l.comment && crashWords.MatchString(l.text) {
			return nil, failAt(l.number, "%s tells of a run that failed; mend that run, or start the line with # to fit the other rows", l.quoted())
		}
	}
	return lines, nil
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
	return multicolumn.ReplaceAllStringFunc(multirow.ReplaceAllString(text, "$1"), func(match string) string {
		parts := multicolumn.FindStringSubmatch(match)
		span, _ := strconv.Atoi(parts[1]) // one digit
		return parts[2] + strings.Repeat("&", max(span-1, 0))
	})
}
