package table

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/convstudy/convstudy/reports/internal/words"
)

// pageWidth is about as many characters as fit across an article's text in \small.
const pageWidth = 66

// LaTeX writes a table environment that needs only booktabs. A table too wide for a page is stacked in parts.
func (t Table) LaTeX(w io.Writer) error {
	var out strings.Builder
	fmt.Fprintf(&out, "%% Needs \\usepackage{booktabs}.\n\\begin{table}[htbp]\n\\centering\\small\n\\caption{%s}\n",
		escapeLaTeX(t.Caption))
	for _, part := range t.Split(pageWidth) {
		alignment := ""
		for _, column := range part.Columns {
			alignment += map[bool]string{false: "l", true: "r"}[column.Numeric]
		}
		headings, rows := part.spelled(latexCell)
		fmt.Fprintf(&out, "\\par\\medskip\n\\begin{tabular}{%s}\n\\toprule\n%s \\\\\n\\midrule\n",
			alignment, strings.Join(headings, " & "))
		for _, row := range rows {
			out.WriteString(strings.Join(row, " & ") + " \\\\\n")
		}
		out.WriteString("\\bottomrule\n\\end{tabular}\n")
	}
	out.WriteString("\\end{table}\n")
	_, err := io.WriteString(w, out.String())
	return err
}

var figurePattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(-?[\d.]+)(?:e\+?(-?)0*(\d+))?`) })

// latexCell sets figures in mathematics, for true minus signs and powers of ten.
func latexCell(cell Cell) string {
	text := escapeLaTeX(cell.Text)
	if len(cell.Numbers) == 0 {
		return text
	}
	return figurePattern().ReplaceAllStringFunc(text, func(figure string) string {
		parts := figurePattern().FindStringSubmatch(figure)
		if parts[3] == "" {
			return "$" + figure + "$"
		}
		return "$" + parts[1] + `\times10^{` + parts[2] + parts[3] + "}$"
	})
}

// latexText lists characters and their commands. Brackets and stars are braced because \\ would swallow them.
const latexText = `\ \textbackslash{} { \{ } \} $ \$ & \& # \# % \% _ \_ ^ \textasciicircum{} ~ \textasciitilde{}
< \textless{} > \textgreater{} | \textbar{} " \texttt{"} [ {[} ] {]} * {*} – -- — --- … \dots{} ‘ {\lq} ’ {\rq}
“ \textquotedblleft{} ” \textquotedblright{} ß \ss{} ø \o{} Ø \O{} æ \ae{} Æ \AE{} œ \oe{} Œ \OE{} ł \l{} Ł \L{}
` + "` \\`{}"

// latexMath lists characters and their commands in mathematics.
const latexMath = `α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta θ \theta ϑ \vartheta
ι \iota κ \kappa λ \lambda μ \mu µ \mu ν \nu ξ \xi ο o π \pi ρ \rho σ \sigma ς \varsigma τ \tau υ \upsilon
φ \varphi ϕ \phi χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta ∆ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma
Υ \Upsilon Φ \Phi Ψ \Psi Ω \Omega Α \mathrm{A} Β \mathrm{B} Ε \mathrm{E} Ζ \mathrm{Z} Η \mathrm{H} Ι \mathrm{I}
Κ \mathrm{K} Μ \mathrm{M} Ν \mathrm{N} Ο \mathrm{O} Ρ \mathrm{P} Τ \mathrm{T} Χ \mathrm{X}
± \pm ≥ \geq ≤ \leq ≠ \neq ≈ \approx − - × \times · \cdot ÷ \div ∞ \infty ∂ \partial ∇ \nabla √ \surd ∈ \in
→ \to ‖ \| ∑ \sum ∫ \int ℓ \ell ° ^\circ ′ ' ½ \frac12 ¼ \frac14 ¾ \frac34 ⁺ ^+ ⁻ ^-
⁰ ^0 ¹ ^1 ² ^2 ³ ^3 ⁴ ^4 ⁵ ^5 ⁶ ^6 ⁷ ^7 ⁸ ^8 ⁹ ^9 ₀ _0 ₁ _1 ₂ _2 ₃ _3 ₄ _4 ₅ _5 ₆ _6 ₇ _7 ₈ _8 ₉ _9 ₜ _t ₓ _x ₖ _k`

var latexAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u",
	0x307: ".", 0x308: `"`, 0x30A: "r", 0x30B: "H", 0x30C: "v", 0x327: "c",
}

var latexCommands = sync.OnceValue(func() map[rune]string {
	commands := map[rune]string{}
	for list, form := range map[string]string{latexText: "%s", latexMath: `\ensuremath{%s}`} {
		for pairs := strings.Fields(list); len(pairs) > 0; pairs = pairs[2:] {
			commands[[]rune(pairs[0])[0]] = fmt.Sprintf(form, pairs[1])
		}
	}
	return commands
})

// decomposed parts letters from their accents, and leaves whole a sign such as ≠ that has a command.
func decomposed(text string) []rune {
	var runes []rune
	for _, r := range norm.NFC.String(text) {
		if latexCommands()[r] != "" {
			runes = append(runes, r)
		} else {
			runes = append(runes, []rune(norm.NFD.String(string(r)))...)
		}
	}
	return runes
}

// escapeLaTeX spells text in ASCII. A character that pdflatex cannot set appears as its code point.
func escapeLaTeX(text string) string {
	var pieces []string
	for _, r := range decomposed(words.Line(text)) {
		last := len(pieces) - 1
		switch command := latexCommands()[r]; {
		case command != "":
			pieces = append(pieces, command)
		case latexAccents[r] != "" && last >= 0:
			pieces[last] = `\` + latexAccents[r] + "{" + pieces[last] + "}"
		case r > unicode.MaxASCII:
			pieces = append(pieces, fmt.Sprintf("(%U)", r))
		case r == '-' && last >= 0 && strings.HasSuffix(pieces[last], "-"):
			pieces = append(pieces, "{}-") // two hyphens would join into a dash
		default:
			pieces = append(pieces, string(r))
		}
	}
	return strings.Join(pieces, "")
}
