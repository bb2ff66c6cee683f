package table

import (
	"strings"
	"unicode"
)

// separator is what stands between cells.
type separator rune

// spaces stands for any run of blanks.
const spaces separator = ' '

// separators are in order of preference: the earlier ones are less likely to occur by chance.
var separators = []separator{'&', '|', '\t', ';', ',', spaces}

// field is the text of a cell. In aligned text, it takes up the screen columns from start to end.
type field struct {
	text       string
	start, end int
	line       int
}

func fieldTexts(fields []field) []string {
	out := make([]string, len(fields))
	for i, f := range fields {
		out[i] = f.text
	}
	return out
}

// split stops soon after MaxColumns, so that a huge line costs little.
func (sep separator) split(text string) []field {
	if sep == spaces {
		return splitAligned(text)
	}
	if sep == '|' {
		text = strings.ReplaceAll(strings.TrimSpace(text), `\|`, "‖")
		text = strings.TrimSuffix(strings.TrimPrefix(text, "|"), "|")
	}
	var fields []field
	for more := true; more && len(fields) <= MaxColumns; {
		var cell, rest string
		inside, after, quoted := cutQuoted(strings.TrimLeft(text, " "))
		if quoted {
			text = after
		}
		cell, rest, more = strings.Cut(text, string(sep))
		fields = append(fields, field{text: strings.TrimSpace(inside + cell)})
		text = rest
	}
	return fields
}

// cutQuoted takes a leading quoted string, in which a doubled quote stands for one.
func cutQuoted(text string) (inside, after string, found bool) {
	if !strings.HasPrefix(text, `"`) {
		return "", text, false
	}
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i+1:], `"`) {
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], true
		}
		i++
	}
	return "", text, false
}

func splitAligned(text string) []field {
	const tabStop = 8
	var fields []field
	for at := 0; text != "" && len(fields) <= MaxColumns; {
		switch text[0] {
		case ' ':
			text, at = text[1:], at+1
		case '\t':
			text, at = text[1:], at+tabStop-at%tabStop
		default:
			cell, rest, quoted := cutQuoted(text)
			if !quoted {
				end := strings.IndexAny(text, " \t")
				if end < 0 {
					end = len(text)
				}
				cell, rest = text[:end], text[end:]
			}
			end := at + screenWidth(text[:len(text)-len(rest)])
			// Some tables rule off only groups of columns.
			if last := len(fields) - 1; last >= 0 && !quoted && at == fields[last].end+1 && continuesNumber(fields[last].text, cell, rest) {
				fields[last].text, fields[last].end = fields[last].text+" "+cell, end
			} else if quoted || strings.Trim(cell, "|") != "" {
				fields = append(fields, field{text: cell, start: at, end: end})
			}
			text, at = rest, end
		}
	}
	return fields
}

// continuesNumber reports whether word belongs to the number before it, as in "0.5 mm" and "32 x 16".
func continuesNumber(number, word, rest string) bool {
	isDigit := func(text string, at int) bool { return 0 <= at && at < len(text) && '0' <= text[at] && text[at] <= '9' }
	if !isDigit(number, 0) {
		return false
	}
	if _, isUnit := units[word]; isUnit || (word == "x" || word == "×") && isDigit(rest, 1) {
		return isDigit(number, len(number)-1)
	}
	return isDigit(word, 0) && (strings.HasSuffix(number, " x") || strings.HasSuffix(number, " ×"))
}

func screenWidth(text string) int {
	width := 0
	for _, r := range text {
		if !unicode.Is(unicode.Mn, r) {
			width++
		}
	}
	return width
}

// overlapped is the index of the only one of extents that f lies under or over, or −1.
func (f field) overlapped(extents []field) int {
	found := -1
	for i, extent := range extents {
		if f.start < extent.end && extent.start < f.end {
			if found >= 0 {
				return -1
			}
			found = i
		}
	}
	return found
}
