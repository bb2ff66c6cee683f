package studies

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/convstudy/convstudy/record"
)

// commandKind is a study of the numbers that another program prints.
var commandKind = kind{func(s *Study) bool { return s.file.Command != nil }, (*Plan).addCommand}

func (p *Plan) addCommand(s *Study) error {
	sizes, err := s.space().Sizes()
	if err != nil {
		return err
	}
	e := p.addEntry(s)
	e.errors, e.values = s.Errors, s.file.Values
	runs, err := p.addRuns(e, sizes)
	if err != nil {
		return err
	}
	e.rows = func(context.Context, *record.Study) ([]row, error) { return commandRows(e, runs), nil }
	return e.expect(s.Expect)
}

// commandRows puts a program's own h in place of ours, unless that is a time step. Rows that failed have none,
// and are then left out.
func commandRows(e *entry, runs []*commandRun) []row {
	var ours, theirs []row
	var failure error
	for _, run := range runs {
		r := run.row()
		if ours = append(ours, r); !run.job.Done {
			continue
		}
		r.h = run.outcome.H
		if !(r.h > 0) || math.IsInf(r.h, 0) || slices.ContainsFunc(theirs, func(other row) bool { return other.h == r.h }) {
			failure = cmp.Or(failure, fmt.Errorf("%s: the program reports h = %g; print a different, positive h for each mesh, or none at all", run.job.Label, r.h))
		}
		theirs = append(theirs, r)
	}
	switch {
	case e.known.RefinesDt || !slices.ContainsFunc(theirs, func(r row) bool { return !math.IsNaN(r.h) }):
		return ours
	case failure != nil:
		e.failures = append(e.failures, failure)
		return ours
	}
	slices.SortFunc(theirs, func(a, b row) int { return cmp.Compare(b.h, a.h) })
	return theirs
}
