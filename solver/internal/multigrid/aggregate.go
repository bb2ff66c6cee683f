package multigrid

import "slices"

const noGroup = -1

// pair groups each row with the one to which it is linked most strongly, or nearly so, and returns the groups' matrix.
// A row that the smoother solves well enough alone is in no group.
func (m *Matrix) pair() (groups []int, coarse *Matrix) {
	groups = slices.Repeat([]int{noGroup}, len(m.leaks))
	wanted, count := make([]bool, len(groups)), 0
	for i, leak := range m.leaks {
		total := 0.0
		for _, l := range m.row(i) {
			total += l.rate
		}
		wanted[i] = 4*total > leak
	}
	for i := range groups {
		if !wanted[i] || groups[i] != noGroup {
			continue
		}
		var strongest, single link
		for _, l := range m.row(i) {
			if wanted[l.to] && l.rate > strongest.rate {
				strongest = l
			}
			if wanted[l.to] && groups[l.to] == noGroup && l.rate > 1.001*single.rate {
				single = l
			}
		}
		switch {
		case single.rate > strongest.rate/4:
			groups[i], groups[single.to] = count, count
			count++
		case strongest.rate > 0:
			groups[i] = groups[strongest.to]
		}
	}
	return groups, m.sum(groups, count)
}

// sum adds up the rows and the columns of each group.
func (m *Matrix) sum(groups []int, count int) *Matrix {
	first, next := slices.Repeat([]int{noGroup}, count), make([]int, len(groups))
	for i, group := range groups {
		if group != noGroup {
			first[group], next[i] = i, first[group]
		}
	}
	coarse := new(Matrix)
	for group := range count {
		leak := 0.0
		for i := first[group]; i != noGroup; i = next[i] {
			leak += m.leaks[i]
			for _, l := range m.row(i) {
				if to := groups[l.to]; to == noGroup {
					leak += l.rate
				} else if to != group {
					coarse.Link(to, l.rate)
				}
			}
		}
		coarse.EndRow(leak)
	}
	return coarse
}

// coarsen pairs twice, and so leaves at most a quarter of the rows.
func (m *Matrix) coarsen() ([]int, *Matrix) {
	groups, pairs := m.pair()
	ofPairs, coarse := pairs.pair()
	for i, group := range groups {
		if group != noGroup {
			groups[i] = ofPairs[group]
		}
	}
	return groups, coarse
}
