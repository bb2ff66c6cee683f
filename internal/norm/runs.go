package norm

// A Run is some neighbouring points of a row.
type Run struct{ From, To int }

// RunsOf lists where counts is 1. It returns nil if there are so many runs that a Pair's Counts would be faster.
func RunsOf(counts []float64) []Run {
	const most = 4
	runs := []Run{}
	for i, count := range counts {
		switch last := len(runs) - 1; {
		case count == 0:
		case last >= 0 && runs[last].To == i:
			runs[last].To++
		case len(runs) == most:
			return nil
		default:
			runs = append(runs, Run{i, i + 1})
		}
	}
	return runs
}

// MeasureRuns is Measure for a pair with no Counts, on the points of some runs.
func (m *Meter) MeasureRuns(totals []Total, norms []*Norm, p *Pair, runs []Run) (finite bool) {
	clear(totals[:len(norms)])
	if len(m.ofRun) < len(norms) {
		m.ofRun = make([]Total, len(norms))
	}
	part := Pair{Factors: p.Factors, Periods: p.Periods}
	for _, run := range runs {
		m.got, m.want = m.got[:0], m.want[:0]
		for i := range p.Got {
			m.got, m.want = append(m.got, p.Got[i][run.From:run.To]), append(m.want, p.Want[i][run.From:run.To])
		}
		if part.Got, part.Want = m.got, m.want; !m.Measure(m.ofRun, norms, &part) {
			return false
		}
		for i, norm := range norms {
			norm.Join(&totals[i], m.ofRun[i])
		}
	}
	return true
}
