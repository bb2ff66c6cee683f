package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// role is what a column's name says that it holds.
type role uint8

const (
	unknownRole role = iota
	// The roles that give the mesh size run from the most direct to the least.
	sizeRole      // h
	axisCountRole // along one axis, for certain
	countRole     // N: along one axis, unless --dim says otherwise
	totalRole     // over the whole mesh, so of no use without its dimension
	errorRole
	rateRole
	levelRole     // of refinement, or an index
	costRole      // a time, a number of iterations
	auxiliaryRole // anything else that is not to be fitted
)

func (r role) counts() bool    { return r == countRole || r == axisCountRole || r == totalRole }
func (r role) givesSize() bool { return r == sizeRole || r.counts() }

// orders reports whether the column can put the meshes in order.
func (r role) orders() bool { return r.givesSize() || r == levelRole }

func anyOf(alternatives string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:` + alternatives + `)$`)
}

var (
	// These match a whole name, without its units, blanks and punctuation.
	sizeName      = anyOf(`(?:max|min)?h(?:max|min|[xyzt]|avg|mean|eff)?|(?:d|delta|δ|∆)[xyzrst]|delta|δ|tau|τ|(?:mesh|grid|cell|element|step|timestep)(?:size|width|spacing|length)(?:h|dx|dt)?|(?:spacing|timestep)(?:h|dx|dt)?|(?:step|mesh)h|schrittweite|gitterweite|maschenweite|pas|paso|passo|шаг|шагсетки|(?:时间|空间)?步长|网格(?:尺寸|步长)|格子幅|刻み幅`)
	timeStepName  = anyOf(`(?:d|delta|δ|∆)t|tau|τ|timestep.*|时间步长`)
	countName     = anyOf(`n|(?:mesh|grid)n`)
	axisCountName = anyOf(`n[xyzt]|nx[123]|1/(?:h|dx|dt)|(?:n|num|numberof)?(?:time)?steps|(?:n|num|numberof)?intervals|cellsper(?:side|axis)`)
	totalName     = anyOf(`(?:n|no|nr|num|number|numberof|nombrede?|n[uú]merod[ei]|anzahl(?:der)?|total|active)?(?:dofs?|cells?|elements?|elems?|nodes|points|pts|vertices|unknowns|triangles|zellen|elemente|knoten|mailles|éléments|celdas|elementos|elementi)(?:count|n)?|nel|ne|degreesoffreedom|(?:单元|节点|网格|要素|節点)数|自由度数?`)

	// These match one word of a name.
	errorWord     = anyOf(`.*(?:error|fehler|erreur|误差|誤差|오차|ошибк|погрешност|похибк|błąd).*|err(?:ore?|s|[a-z]?\d*|inf|max)|erro|(?:abs|rel|max|l\d|h\d|linf)err|e?(?:l[12]|h[12]|linf(?:ty|inity)?|l∞|loo|lmax)|hdiv|hcurl|rmse?|mae|e`)
	rateWord      = anyOf(`(?:rates?|orders?|eoc|ooc|roc|slope|ratio|ordnung|ordre|orden|ord|factor|reduction)(?:l?\d*|linf|h1)|konvergenz(?:ordnung|rate)|(?:l[12]|linf|h1|conv|convergence)(?:rate|order)|ordine|ordem|taux|tasa|rząd|порядок|.*(?:阶|階|阶数|收敛率|收敛速度|収束率|収束次数|精度|차수|수렴률|수렴율)`)
	costWord      = anyOf(`(?:cpu|wall|run|solve|setup)?times?|zeit|время|.*(?:时间|時間|迭代次数)|laufzeit|dauer|temps|durée|tiempo|tempo|seconds|secs?|ms|elapsed|cpu|wall|duration|n?it(?:s|ers?|erations?|erationen)?|nfev|evals|evaluations|memory|mem|[kmg]i?b|cond|speedup|efficiency|flops|nnz`)
	levelWord     = anyOf(`levels?|lvl|lev|cycle|refinements?|index|idx|unnamed|row`)
	keyWord       = anyOf(`method|scheme|model|integrator|degree|deg|polydeg|element|family|flux|limiter|case|variable|quantity|field|norm|verfahren|méthode|schéma|метод|схема|方法|格式`)
	auxiliaryWord = anyOf(`t|cfl|threads|cores|ranks|n?procs|id|degree|deg|tol|tolerance|date|timestamp`)
	logWord       = anyOf(`log\d*|ln`)

	sizeSetting = regexp.MustCompile(`= ?[\d.][-+\d./^e{}]*$`)
	bracketed   = regexp.MustCompile(`\[[^\]]*\]|\([^)]*\)`)
	timeUnit    = regexp.MustCompile(`[\[(](?:[mµμun]?s|sec|min)[\])]`)
	latexFont   = regexp.MustCompile(`\\(?:text(?:bf|it|rm|tt)?|math(?:rm|bf|it)|bfseries)\b`)
	normMarks   = strings.NewReplacer("l^", "l", "l_", "l", "h^", "h", "₁", "1", "₂", "2", "¹", "1", "²", "2")
)

// cleanName removes Markdown and LaTeX from a header's cell.
func cleanName(text string) string {
	text = strings.NewReplacer("$", "", "**", "", "`", "", `\#`, "#", `\_`, "_", `\%`, "%", `\(`, "", `\)`, "").Replace(text)
	if latexFont.MatchString(text) {
		text = strings.NewReplacer("{", "", "}", "").Replace(latexFont.ReplaceAllString(text, ""))
	}
	return strings.Join(strings.Fields(strings.Trim(text, "'")), " ")
}

func wordsOf(name string) []string {
	name = normMarks.Replace(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`{}\`, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name))
	return strings.FieldsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("∞∆", r)
	})
}

func roleOf(name string) role {
	name = shorten(name, 100)
	words := wordsOf(name)
	if len(words) == 0 {
		return unknownRole
	}
	has := func(pattern *regexp.Regexp) bool { return slices.ContainsFunc(words, pattern.MatchString) }
	bare := strings.Join(wordsOf(bracketed.ReplaceAllString(name, "")), "")
	if unit := strings.IndexAny(name, "/="); unit > 0 && name[0] != '1' && sizeName.MatchString(strings.Join(wordsOf(name[:unit]), "")) {
		bare = "h" // as in "h / mm" and "h = 1/N"
	} else if strings.HasPrefix(name, "1/") {
		bare = "1/" + strings.TrimPrefix(bare, "1")
	}
	switch {
	case has(logWord):
		return auxiliaryRole
	case sizeSetting.MatchString(name) && bare == "h":
		return unknownRole // the errors at that size
	case strings.HasSuffix(name, ")") && strings.HasSuffix(bare, "error"):
		return errorRole // as in "error (rate)", over cells that have both
	case rateWord.MatchString(words[0]) && (len(words) < 3 || !has(errorWord) || words[1] == "of"), rateWord.MatchString(words[len(words)-1]):
		return rateRole
	case sizeName.MatchString(bare), bare == "1/n":
		return sizeRole
	case countName.MatchString(bare):
		return countRole
	case axisCountName.MatchString(bare):
		return axisCountRole
	case totalName.MatchString(bare):
		return totalRole
	case has(errorWord), strings.Contains(name, "||"), strings.Contains(name, "‖"), strings.Contains(name, `\|`):
		return errorRole
	case has(rateWord), bare == "conv", bare == "convergence":
		return rateRole
	case has(costWord), timeUnit.MatchString(name):
		return costRole
	case has(levelWord):
		return levelRole
	case has(auxiliaryWord) && name != "T":
		return auxiliaryRole
	}
	return unknownRole
}

// namesKey reports whether a column is named like one that tells series apart. The same name may be that of an error.
func namesKey(name string) bool {
	words := wordsOf(shorten(name, 100))
	return slices.ContainsFunc(words, keyWord.MatchString) || len(words) == 1 && slices.Contains([]string{"p", "k", "q"}, words[0])
}

// barelyNamesError reports whether only a lone e marks a name as an error's. It may as well stand for energy, or a field.
func barelyNamesError(name string) bool {
	words := wordsOf(name)
	surer := func(word string) bool { return word != "e" && errorWord.MatchString(word) }
	return slices.Contains(words, "e") && !strings.ContainsAny(name, "|‖") && !slices.ContainsFunc(words, surer)
}

func namesTimeStep(name string) bool {
	return timeStepName.MatchString(strings.Join(wordsOf(bracketed.ReplaceAllString(name, "")), ""))
}
