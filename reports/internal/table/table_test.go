package table

import (
	"fmt"
	"testing"

	"github.com/convstudy/convstudy/record"
)

func TestSplitRepeatsKeysAndKeepsPairsTogether(t *testing.T) {
	wide := Table{Columns: []Column{
		{Heading: "h", Key: true}, {Heading: "e"}, {Heading: "p", Attached: true}, {Heading: "f"}, {Heading: "q", Attached: true},
	}}
	wide.Add(Text("1"), Text("2"), Text("3"), Text("4"), Text("5"))
	got := ""
	for _, part := range wide.Split(12) {
		got += fmt.Sprint(part.spelled(func(c Cell) string { return c.Text }))
	}
	if want := "[h e p] [[1 2 3]][h f q] [[1 4 5]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLaTeXCells(t *testing.T) {
	figure := []record.Number{1}
	for want, cell := range map[string]Cell{
		`\textless{}b\textgreater{}50\% \textbar{} a\_1 \& \$x\$`: Text("<b>50% | a_1 & $x$"),
		`{[}\"{o}\ensuremath{\neq}-{}-(U+4E2D)`:                   Text("[ö≠--中"),
		`1e-05`:                                                   Text("1e-05"),
		`$1\times10^{-5}$`:                                        {Text: "1e-05", Numbers: figure},
		`$1.000\times10^{0}$`:                                     {Text: "1.000e+00", Numbers: figure},
		`$2.5\times10^{100}$`:                                     {Text: "2.5e+100", Numbers: figure},
		`$-0.210$ to $0.740$`:                                     {Text: "-0.210 to 0.740", Numbers: figure},
	} {
		if got := latexCell(cell); got != want {
			t.Errorf("%q became %s, want %s", cell.Text, got, want)
		}
	}
}
