package reports

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/content"
	"github.com/convstudy/convstudy/reports/internal/words"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit writes a test suite for each study, with a case for each check and each comparison with the baseline.
// A study that did not finish has a case with an error.
func JUnit(w io.Writer, run *record.Run) error {
	report := junitReport{Name: "convstudy"}
	for _, study := range run.Studies {
		suite := content.Label(run, study.Name, study.Scheme)
		// Some CI servers reject a report with no case, so a study with no checks has this one.
		if study.Failure != "" || len(study.Checks) == 0 {
			report.add(suite, junitCase{Name: "finishes", Error: problemUnless(study.Failure == "", study.Failure)})
		}
		for _, check := range study.Checks {
			name := fmt.Sprint(check.Error, " ", cmp.Or(check.Fit, "order"), " ", check.Want)
			report.add(suite, junitCase{Name: name, Failure: problemUnless(check.Passed, content.DescribeCheck(check))})
		}
	}
	for _, c := range content.Comparisons(run) {
		report.add(content.Label(run, c.Study, c.Scheme), junitCase{
			Name: c.Error + " against the baseline", Failure: problemUnless(c.Passed, content.DescribeComparison(run.Baseline, c)),
		})
	}
	text, err := xml.MarshalIndent(report, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func problemUnless(passed bool, text string) *junitProblem {
	if passed {
		return nil
	}
	return &junitProblem{Message: words.Line(text), Text: words.Lines(text)}
}

func (r *junitReport) add(suite string, c junitCase) {
	c.Class, c.Name = words.Line(suite), words.Line(c.Name)
	i := slices.IndexFunc(r.Suites, func(s junitSuite) bool { return s.Name == c.Class })
	if i < 0 {
		i, r.Suites = len(r.Suites), append(r.Suites, junitSuite{Name: c.Class})
	}
	r.Suites[i].Cases = append(r.Suites[i].Cases, c)
	for _, counts := range []*junitCounts{&r.junitCounts, &r.Suites[i].junitCounts} {
		counts.Tests++
		if c.Failure != nil {
			counts.Failures++
		}
		if c.Error != nil {
			counts.Errors++
		}
	}
}
