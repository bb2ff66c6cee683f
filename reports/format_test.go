package reports

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/reports/internal/sample"
)

func TestParseFormats(t *testing.T) {
	got, err := ParseFormats([]string{"SVG", "tex, csv", "latex", "png", "md", "html"})
	if err != nil || !slices.Equal(got, []Format{"svg", "latex", "csv"}) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := ParseFormats([]string{"docx"}); err == nil || !strings.Contains(err.Error(), "svg, pdf, latex and csv") {
		t.Errorf("got %v", err)
	}
}

func TestCSVKeepsEveryDigitAndNoFormula(t *testing.T) {
	dir := written(t, small("@s", "=1+1"), Options{NoPlots: true, Formats: []Format{"csv"}})
	rows := must(csv.NewReader(strings.NewReader(read(dir, "orders.csv"))).ReadAll())
	if !slices.Equal(rows[1][:2], []string{"'@s", "'=1+1"}) {
		t.Errorf("got %q", rows)
	}
	dir = written(t, sample.Run(sample.LQR()), Options{NoPlots: true, Formats: []Format{"csv"}})
	wantAll(t, read(dir, "lqr/errors.csv"), "h,Δt,nodes,V.L2,V.L2 order,", "0.1,0.05,21,0.005665807171,,0.02632819359,")
}

func TestSVGKeepsTextAsText(t *testing.T) {
	dir := written(t, small("s", sample.Hostile), Options{Formats: []Format{"svg"}})
	decoder := xml.NewDecoder(strings.NewReader(read(dir, listed(dir, "s/*.svg"))))
	var text []byte
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if characters, ok := must(token, err).(xml.CharData); ok {
			text = append(text, characters...)
		}
	}
	wantAll(t, string(text), "s: error "+sample.Hostile, "fitted slope 1.000", "slope 1", "mesh size h")
}

func TestPDFKeepsTextAsText(t *testing.T) {
	pdftotext := tool(t, "pdftotext")
	dir := written(t, small("s", sample.Hostile), Options{Formats: []Format{"pdf"}})
	text := must(exec.Command(pdftotext, "-enc", "UTF-8", filepath.Join(dir, listed(dir, "s/*.pdf")), "-").Output())
	wantAll(t, string(text), "s: error "+sample.Hostile, "fitted slope 1.000")
}

func TestLaTeXCompilesAndFitsThePage(t *testing.T) {
	run := sample.Comparison()
	run.Studies = append(run.Studies, sample.LQR(), sample.Awkward().Studies[0])
	run.Studies[0].Title = "\\input{x} ^~#{} \"`' -- αβγδεζηθικλμνξοπρστυφχψω ΑΒΓΔΩ Poincaré, Hölder, Łoś, D⁺V, 中 ą"
	dir := written(t, run, Options{NoPlots: true, Formats: []Format{"latex"}})
	wantAll(t, read(dir, "lqr/errors.tex"), `\toprule h & \ensuremath{\Delta}t & nodes`, `$5.666\times10^{-3}$`)

	pdflatex := tool(t, "pdflatex")
	for _, c := range []struct {
		pattern string
		fits    bool
	}{{"lqr/*.tex", true}, {"*/*.tex", false}} {
		source := `\documentclass{article}\usepackage{booktabs}\begin{document}`
		for name := range strings.FieldsSeq(listed(dir, c.pattern)) {
			source += read(dir, name) + `\clearpage `
		}
		if !c.fits {
			source += read(dir, "orders.tex")
		}
		put(t, dir, "main.ltx", source+`\end{document}`)
		command := exec.Command(pdflatex, "-halt-on-error", "-interaction=nonstopmode", "main.ltx")
		command.Dir = dir
		if log, err := command.CombinedOutput(); err != nil || c.fits && strings.Contains(string(log), "Overfull") {
			t.Errorf("%s: %v\n%s", c.pattern, err, log)
		}
	}
}
