package reports

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/table"
	"github.com/convstudy/convstudy/reports/internal/words"
)

// Format names further files to write: "svg" or "pdf" for each figure, "latex" or "csv" for each table.
type Format string

// encoding is how a format is written. It has a function for figures or one for tables.
type encoding struct {
	name      Format
	extension string
	figure    func(chart.Chart) ([]byte, error)
	table     func(table.Table, io.Writer) error
}

// encodings lists the formats. A new one is a file in internal/chart or internal/table, and a line here.
var encodings = []encoding{
	{name: "svg", extension: ".svg", figure: chart.SVG},
	{name: "pdf", extension: ".pdf", figure: chart.PDF},
	{name: "latex", extension: ".tex", table: table.Table.LaTeX},
	{name: "csv", extension: ".csv", table: table.Table.CSV},
}

// ParseFormats reads the names of formats, or their extensions such as "tex", in any letter case, and returns each once.
// "png", "md" and "html" add nothing, since they are always written.
func ParseFormats(names []string) ([]Format, error) {
	chosen, err := encodingsOf(names)
	var formats []Format
	for _, e := range chosen {
		formats = append(formats, e.name)
	}
	return formats, err
}

func encodingsOf[T ~string](names []T) (chosen []encoding, err error) {
	var known []string
	for _, e := range encodings {
		known = append(known, string(e.name))
	}
	for _, list := range names {
		for given := range strings.SplitSeq(string(list), ",") {
			name := strings.ToLower(strings.TrimSpace(given))
			named := func(e encoding) bool { return string(e.name) == name || e.extension == "."+name }
			switch i := slices.IndexFunc(encodings, named); {
			case slices.Contains([]string{"", "png", "md", "html"}, name), slices.ContainsFunc(chosen, named):
			case i < 0:
				return nil, fmt.Errorf("unknown format %q; choose among %s", given, words.List(known))
			default:
				chosen = append(chosen, encodings[i])
			}
		}
	}
	return chosen, nil
}
