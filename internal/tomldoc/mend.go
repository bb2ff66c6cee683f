package tomldoc

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/convstudy/convstudy/internal/textfile"
)

const maxNesting = 100

// lexeme matches a comment, a string in straight or typeset quotes, a bare word, or any one character.
var lexeme = regexp.MustCompile(`(?s)#[^\n]*|"""(?:\\.|[^\\])*?""""?"?|'''.*?''''?'?|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|` +
	`[“„”"][^“”"\n]*[”“"]|[‘’][^‘’\n]*[’‘]|[^\s#"'“„”‘’=,\[\]{}]+|.`)

var (
	bareFraction = regexp.MustCompile(`^([+-]?)\.(\d)`)
	barePoint    = regexp.MustCompile(`^([+-]?\d+)\.([eE]|$)`)
	fortran      = regexp.MustCompile(`^([+-]?[\d.]+)[dD]([+-]?\d+)$`)
)

// mend rewrites what people type and paste, where it has one meaning, as strict TOML. Lines keep their numbers.
func mend(text string) (string, error) {
	var out strings.Builder
	depth := 0
	for _, token := range lexeme.FindAllString(text, -1) {
		first, firstSize := utf8.DecodeRuneInString(token)
		last, lastSize := utf8.DecodeLastRuneInString(token)
		switch {
		case len(token) > firstSize && strings.ContainsRune("“„”‘’", first), first == '"' && last != '"':
			token = `"` + token[firstSize:len(token)-lastSize] + `"`
		case strings.HasPrefix(token, "```"):
			token = "#" + token // the fence of a block that was pasted from Markdown
		case first == '[' || first == '{':
			if depth++; depth > maxNesting {
				return "", &Error{1 + strings.Count(out.String(), "\n"), fmt.Sprintf("brackets nest deeper than the limit of %d; close them", maxNesting)}
			}
		case first == ']' || first == '}':
			depth = max(0, depth-1)
		case !strings.ContainsRune("#\"'=, \t\n", first):
			words := strings.Split(textfile.Plain(token), " ")
			for i, word := range words {
				words[i] = mendWord(word)
			}
			token = strings.Join(words, " ")
		}
		out.WriteString(token)
	}
	return out.String(), nil
}

func mendWord(word string) string {
	if strings.EqualFold(word, "true") || strings.EqualFold(word, "false") {
		return strings.ToLower(word)
	}
	isGreek := func(r rune) bool { return r > unicode.MaxASCII && unicode.In(r, unicode.Letter, unicode.Number) }
	if strings.ContainsFunc(word, isGreek) {
		return `"` + strings.ReplaceAll(word, ".", `"."`) + `"`
	}
	if word == "" || !strings.ContainsRune("+-.0123456789", rune(word[0])) {
		return word
	}
	word = fortran.ReplaceAllString(word, "${1}e$2")
	return barePoint.ReplaceAllString(bareFraction.ReplaceAllString(word, "${1}0.$2"), "$1.0$2")
}

var bareValue = regexp.MustCompile(`^([^="'#]+=\s*\[?)([^"'#\[\]…]+?)(\]?)\s*(#.*)?$`)

// withQuotes puts the value of a line, or the items of its list, in quotes unless they are numbers.
func withQuotes(line string) (quoted string, changed bool) {
	parts := bareValue.FindStringSubmatch(line)
	if parts == nil || strings.HasSuffix(parts[1], "[") != (parts[3] != "") {
		return "", false
	}
	items := []string{parts[2]}
	if parts[3] != "" && !strings.Contains(parts[2], "(") {
		items = strings.Split(parts[2], ",")
	}
	for i, item := range items {
		if items[i] = strings.TrimSpace(item); !numeral.MatchString(items[i]) {
			items[i], changed = `"`+items[i]+`"`, true
		}
	}
	return parts[1] + strings.Join(items, ", ") + parts[3], changed
}

// numeral also matches numbers that are miswritten, which quotes would not mend.
var numeral = regexp.MustCompile(`^[-+]?[\d.,; ]*([eE][-+]?\d+)?$`)
