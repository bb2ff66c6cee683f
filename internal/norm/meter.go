package norm

import (
	"math"
	"slices"

	"github.com/convstudy/convstudy/internal/kernel"
)

// Pair is two solutions on the same points.
type Pair struct {
	// Got and Want have a row for each component, all of one length.
	Got, Want [][]float64
	// Factors, unless it is nil, has for each component a number that multiplies its row of Want.
	Factors []float64
	// Periods, unless it is nil, has for each component 0, or the period modulo which it is compared.
	Periods []float64
	// Counts, unless it is nil, is 1 at the points that count and 0 at the rest, where neither solution need be finite.
	Counts []float64
}

// Meter measures pairs, for one goroutine.
type Meter struct {
	squares, scratch, zeros []float64
	// These are of one run.
	got, want [][]float64
	ofRun     []Total
}

// NewMeter returns a meter for rows of up to the given length.
func NewMeter(length int) *Meter {
	return &Meter{squares: kernel.NewRow(length), scratch: kernel.NewRow(length), zeros: kernel.NewRow(length)}
}

// A sum of squares in this range has lost nothing that matters to underflow, and many can be added without overflow.
const leastSafe, mostSafe = 0x1p-600, 0x1p600

// Measure sets a total for each norm. If a difference that counts is not finite, they are NaN and it returns false.
func (m *Meter) Measure(totals []Total, norms []*Norm, p *Pair) (finite bool) {
	n := len(p.Got[0])
	row, total := squaredRow{squares: m.squares[:n], scratch: m.scratch[:n]}, Total{Points: int64(n)}
	if p.Counts != nil {
		total.Points = int64(kernel.Sum(p.Counts))
	}
	byGaps := p.Counts == nil && len(p.Got) == 1 && !slices.ContainsFunc(norms, func(n *Norm) bool { return n.ofGaps == nil })
	onlySum := byGaps || p.Counts == nil && len(norms) == 1 && norms[0] == L2
	if m.square(&row, p, 0, onlySum); !(leastSafe <= row.sum && row.sum <= mostSafe) {
		if size := row.size(p); size > 0 {
			total.Exponent = int64(min(max(math.Ilogb(size), -1000), 1000))
			m.square(&row, p, total.Exponent, onlySum)
		}
	}
	finite = row.sum-row.sum == 0
	for i, norm := range norms {
		switch {
		case !finite:
			total.Sum = math.NaN()
		case byGaps:
			total.Sum = norm.ofGaps(row.gaps)
		default:
			total.Sum = norm.ofRow(row)
		}
		totals[i] = total
	}
	return finite
}

// square fills the row with (z·2^−exponent)², or sets only its sum and gaps. The sum has the same digits either way.
func (m *Meter) square(r *squaredRow, p *Pair, exponent int64, onlySum bool) {
	r.sum = 0
	acc := kernel.Zero
	for i, got := range p.Got {
		want, factor := p.Want[i], p.factor(i)
		if exponent != 0 || p.period(i) != 0 {
			p.difference(r.scratch, i)
			kernel.Mul(r.scratch, r.scratch, []float64{math.Ldexp(1, -int(exponent))})
			got, want, factor = r.scratch, m.zeros, 1
		}
		if p.Counts == nil {
			r.gaps = kernel.GapsOf(got, want, factor)
			r.sum += r.gaps.Squares
		}
		if !onlySum {
			kernel.AddSquaredGap(r.squares, acc, got, scaled(r.scratch, want, factor))
			acc = r.squares
		}
	}
	if p.Counts != nil {
		r.sum = p.sumCounted(r.squares)
	}
}

// size is Σ|difference|, which unlike a sum of squares is 0 only if every difference is.
func (r *squaredRow) size(p *Pair) (size float64) {
	for i := range p.Got {
		p.difference(r.scratch, i)
		kernel.Abs(r.scratch, r.scratch)
		size += p.sumCounted(r.scratch)
	}
	return size
}

func (p *Pair) factor(component int) float64 {
	if p.Factors == nil {
		return 1
	}
	return p.Factors[component]
}

func scaled(scratch, row []float64, factor float64) []float64 {
	if factor == 1 {
		return row
	}
	kernel.Mul(scratch, row, []float64{factor})
	return scratch
}

func (p *Pair) period(component int) float64 {
	if p.Periods == nil {
		return 0
	}
	return p.Periods[component]
}

func (p *Pair) difference(out []float64, component int) {
	kernel.Sub(out, p.Got[component], scaled(out, p.Want[component], p.factor(component)))
	if period := p.period(component); period != 0 {
		for i, gap := range out {
			out[i] = gap - float64(period*math.RoundToEven(gap/period))
		}
	}
}

// sumCounted clears a row at the points that do not count, and adds it up.
func (p *Pair) sumCounted(row []float64) float64 {
	if p.Counts != nil {
		kernel.Select(row, p.Counts, row, kernel.Zero)
	}
	return kernel.Sum(row)
}
