package field

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/convstudy/convstudy/internal/textfile"
)

const maxLineBytes = 256 << 20

// lines goes through the lines of a text that are not blank.
type lines struct {
	scanner *bufio.Scanner
	number  int
	text    string
	// separator is 0 where blanks part the cells.
	separator byte
	cells     []string
	// digits is the most significant digits in any value so far.
	digits int
}

// newLines streams a text, unless its encoding or its line ends need converting.
func newLines(file source) (*lines, error) {
	if size := float64(file.Size()); size > maxDecodedBytes {
		return nil, overLimit("the text has", size, maxDecodedBytes, "write it as .npy")
	}
	text := bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), 64<<10)
	l := &lines{scanner: bufio.NewScanner(text)}
	if start, _ := text.Peek(text.Size()); bytes.IndexByte(start, 0) >= 0 || !bytes.Contains(start, []byte("\n")) {
		if size := float64(file.Size()); size > maxLineBytes {
			return nil, fmt.Errorf("this is not UTF-8 text in lines, and the limit for other text is %d MiB; write the field as .npy", maxLineBytes>>20)
		}
		data, err := io.ReadAll(text)
		if err != nil {
			return nil, err
		}
		decoded, err := textfile.Decode(data)
		if err != nil {
			return nil, errors.New("this is neither text nor a NumPy array; write the field as .npy, .npz or plain text")
		}
		l.scanner = bufio.NewScanner(strings.NewReader(decoded.Content))
	}
	l.scanner.Buffer(nil, maxLineBytes)
	return l, nil
}

func (l *lines) next() bool {
	for l.scanner.Scan() {
		l.number++
		if l.text = l.scanner.Text(); strings.ContainsFunc(l.text, func(r rune) bool { return r >= utf8.RuneSelf }) {
			if decoded, err := textfile.Decode(l.scanner.Bytes()); err == nil {
				l.text = textfile.Plain(decoded.Content)
			}
		}
		if l.text = strings.TrimRight(strings.TrimLeft(l.text, " "), " \t\r\n\x1a"); strings.Trim(l.text, ",;\t \"") != "" {
			return true
		}
	}
	return false
}

func (l *lines) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return lineError{l.number + 1, fmt.Errorf("the line is longer than the limit of %d MiB; write the field as .npy", maxLineBytes>>20)}
	}
	return l.scanner.Err()
}

func (l *lines) fail(format string, args ...any) error {
	return lineError{l.number, fmt.Errorf(format, args...)}
}

func isComment(line string) bool {
	line = strings.TrimLeft(line, "\t ")
	return line[0] == '#' || line[0] == '%' || line[0] == '!' || strings.HasPrefix(line, "//")
}

var quoted = regexp.MustCompile(`"[^"]*"`)

// separatorOf finds what parts the cells of a line of numbers. Where blanks do, a comma is a decimal one.
func separatorOf(line string) byte {
	line = quoted.ReplaceAllString(line, "0")
	if strings.Contains(line, ";") {
		return ';'
	}
	for cell := range strings.SplitSeq(line, ",") {
		if strings.ContainsAny(strings.TrimSpace(cell), " \t") {
			return 0
		}
	}
	if strings.Contains(line, ",") {
		return ','
	}
	return 0
}

// split appends the cells of a line, without their quotes, and without empty ones at its end.
func split(cells []string, line string, separator byte) []string {
	from, inQuotes := 0, false
	for i := 0; i <= len(line); i++ {
		switch {
		case i < len(line) && line[i] == '"':
			inQuotes = !inQuotes
		case i == len(line), !inQuotes && (line[i] == separator || separator == 0 && (line[i] == ' ' || line[i] == '\t')):
			if i > from || separator != 0 {
				cells = append(cells, strings.Trim(line[from:i], " \t\""))
			}
			from = i + 1
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var (
	// Fortran writes D for the exponent of a double, and no letter before an exponent of three digits.
	fortranNumber = regexp.MustCompile(`^([-+]?\d*\.?\d*)(?:[dD]([-+]?\d+)|([-+]\d{3}))$`)
	printedNaN    = regexp.MustCompile(`(?i)^[-+]?(?:nan\(\w*\)|nan|na|1\.#(?:ind|qnan|inf)\d*)$`)
)

func parseNumber(cell string) (float64, bool) {
	x, err := strconv.ParseFloat(cell, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		if printedNaN.MatchString(cell) {
			return math.NaN(), true
		}
		if cell = strings.Replace(cell, ",", ".", 1); strings.Contains(cell, ".") {
			cell = fortranNumber.ReplaceAllString(cell, "${1}e$2$3")
		}
		x, err = strconv.ParseFloat(cell, 64)
	}
	return x, !errors.Is(err, strconv.ErrSyntax)
}

// significantDigits counts the digits of a number as it is written, from the first that is not 0.
func significantDigits(cell string) (count int) {
	for _, c := range []byte(cell) {
		switch {
		case '1' <= c && c <= '9', c == '0' && count > 0:
			count++
		case c > '9', count > 0 && (c == '-' || c == '+'):
			return count
		}
	}
	return count
}

// numberIn reads one cell of the line.
func (l *lines) numberIn(column int) (float64, error) {
	x, ok := parseNumber(l.cells[column])
	switch cell := l.cells[column]; {
	case ok:
		return x, nil
	case cell == "":
		return 0, l.fail("column %d is empty; write a number in every column, and no labels of rows", column+1)
	default:
		return 0, l.fail("%.40q in column %d is not a number; write only numbers below the header, and start other lines with #", cell, column+1)
	}
}

// valueIn is numberIn for a value of the field.
func (l *lines) valueIn(column int) (float64, error) {
	l.digits = max(l.digits, significantDigits(l.cells[column]))
	return l.numberIn(column)
}

// precision is the relative round-off of the values. Very few digits are taken for exact numbers.
func (l *lines) precision() float64 {
	if l.digits < 4 || l.digits > 15 {
		return 0
	}
	return math.Pow10(-l.digits)
}
