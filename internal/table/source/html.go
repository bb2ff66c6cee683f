package source

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/convstudy/convstudy/internal/table"
)

var tableTag = regexp.MustCompile(`(?is)<table[\s>].*<t[dh][\s>]`)

// page gathers the rows of a page's tables. Its other text becomes comments, which may give them titles.
// It reads tokens and builds no tree, so that each row keeps its line and no nesting can make it slow.
type page struct {
	grid
	err  error
	line int
	// verbatim is set where text outside a table may be a table of another form: in <pre>, or in Markdown.
	verbatim bool
	pending  strings.Builder
	textLine int

	row     []string
	rowLine int
	fenced  bool
	// open is the cell whose text is being read, and hanging those that reach down from earlier rows, by column.
	open    *span
	hanging map[int]span
	math    mathML
}

type span struct {
	text          string
	columns, rows int
}

func readHTML(content string) (table.Source, error) {
	isMarkdown := !strings.HasPrefix(strings.TrimSpace(content), "<")
	p := page{line: 1, verbatim: isMarkdown, hanging: map[int]span{}}
	tokens := html.NewTokenizer(strings.NewReader(content))
	hidden := false
	for p.err == nil && tokens.Next() != html.ErrorToken {
		lines := strings.Count(string(tokens.Raw()), "\n")
		switch token := tokens.Token(); {
		case token.Type == html.TextToken && !hidden:
			p.write(token.Data)
		case token.DataAtom == atom.Script || token.DataAtom == atom.Style || token.DataAtom == atom.Annotation:
			hidden = token.Type == html.StartTagToken
		case token.DataAtom == atom.Pre:
			p.endText()
			p.verbatim = isMarkdown || token.Type == html.StartTagToken
		default:
			if sign := p.math.signBefore(token); sign != "" {
				p.write(sign)
			}
			p.tag(token)
		}
		p.line += lines
	}
	p.endRow()
	return p.source(), p.err
}

func (p *page) write(text string) {
	if p.pending.Len() == 0 {
		p.textLine = p.line
	}
	p.pending.WriteString(text)
}

func (p *page) tag(token html.Token) {
	starts := token.Type != html.EndTagToken
	switch token.DataAtom {
	case atom.Table:
		p.endRow()
		clear(p.hanging)
		p.fenced = false
	case atom.Tr, atom.Thead, atom.Tbody, atom.Tfoot:
		p.endRow()
	case atom.Td, atom.Th:
		if p.endCell(); starts {
			p.startCell(token)
		}
	case atom.Sup:
		if starts {
			p.write("^")
		}
	case atom.Sub:
		if starts {
			p.write("_")
		}
	case atom.Br, atom.P, atom.Div, atom.Li, atom.Title, atom.Caption, atom.Figcaption, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6:
		if p.open != nil {
			p.write(" ")
		} else {
			p.endText()
		}
	default:
	}
}

func (p *page) keep(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *page) endText() {
	if p.open != nil {
		return
	}
	text := p.pending.String()
	p.pending.Reset()
	if !p.verbatim {
		if shown := oneLine(text); shown != "" {
			p.keep(p.addLine(p.textLine, "# "+shown))
		}
		return
	}
	for i, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) != "" && p.err == nil {
			p.keep(p.addLine(p.textLine+i, line))
		}
	}
}

func (p *page) startCell(token html.Token) {
	if len(p.row) == 0 {
		p.rowLine = p.line
	}
	p.placeHanging()
	p.open = &span{columns: 1, rows: 1}
	for _, attribute := range token.Attr {
		n, _ := strconv.Atoi(strings.TrimSpace(attribute.Val)) // a browser takes anything else for 1
		switch attribute.Key {
		case "colspan":
			p.open.columns = max(n, 1)
		case "rowspan":
			p.open.rows = max(n, 1)
		}
	}
}

// place puts a cell that spans columns into the first, and one that spans rows into each.
func (p *page) place(cell span) {
	if cell.columns > table.MaxColumns-len(p.row) {
		p.keep(errTooWide)
		return
	}
	delete(p.hanging, len(p.row))
	if cell.rows--; cell.rows > 0 {
		p.hanging[len(p.row)] = cell
	}
	p.row = slices.Concat(p.row, []string{cell.text}, make([]string, cell.columns-1))
}

func (p *page) placeHanging() {
	for p.err == nil && p.hanging[len(p.row)].rows > 0 {
		p.place(p.hanging[len(p.row)])
	}
}

func (p *page) endCell() {
	if p.open == nil {
		p.endText()
		return
	}
	p.open.text = p.pending.String()
	p.pending.Reset()
	p.place(*p.open)
	p.open = nil
}

func (p *page) endRow() {
	if p.endCell(); len(p.row) > 0 {
		p.placeHanging()
		if !p.fenced {
			// A fence keeps the text before a table from passing for its header.
			p.keep(p.addLine(p.rowLine, "```"))
		}
		p.keep(p.addRow(p.rowLine, p.row))
		p.row, p.fenced = nil, true
	}
}
