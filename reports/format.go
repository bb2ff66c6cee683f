package reports

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/reports/internal/chart"
	"github.com/convstudy/convstudy/reports/internal/table"
)

// Format names further files to write: "svg" or "pdf" for each figure, "latex" or "csv" for each table.
type Format string

// encoding is how a format is written. It has a function for figures or one for tables.
type encoding struct {
	extension string
	figure    func(chart.Chart) ([]byte, error)
	table     func(table.Table, io.Writer) error
}

var encodings = map[Format]encoding{
	"svg":   {extension: ".svg", figure: chart.SVG},
	"pdf":   {extension: ".pdf", figure: chart.PDF},
	"latex": {extension: ".tex", table: table.Table.LaTeX},
	"csv":   {extension: ".csv", table: table.Table.CSV},
}

// ParseFormats reads the names of formats in any letter case, and returns each once.
// "tex" means "latex". "png", "md" and "html" add nothing, since they are always written.
func ParseFormats(names []string) ([]Format, error) {
	var formats []Format
	for name := range strings.SplitSeq(strings.Join(names, ","), ",") {
		format := Format(strings.ToLower(strings.TrimSpace(name)))
		switch format {
		case "", "png", "md", "html":
			continue
		case "tex":
			format = "latex"
		}
		if _, known := encodings[format]; !known {
			return nil, fmt.Errorf("unknown format %q; choose among svg, pdf, latex and csv", name)
		}
		if !slices.Contains(formats, format) {
			formats = append(formats, format)
		}
	}
	return formats, nil
}

func encodingsOf(formats []Format) ([]encoding, error) {
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = string(format)
	}
	formats, err := ParseFormats(names)
	var chosen []encoding
	for _, format := range formats {
		chosen = append(chosen, encodings[format])
	}
	return chosen, err
}
