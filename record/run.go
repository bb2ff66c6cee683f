// Package record is the content of results.json and of the snapshots saved beside it.
// Every report is drawn from these types alone.
package record

// Format is the version of results.json that this release writes.
const Format = 1

// Run is one invocation: the whole of results.json.
type Run struct {
	Format  int      `json:"format"`
	Version string   `json:"version"`
	Command []string `json:"command"`
	Machine Machine  `json:"machine"`
	Seconds Number   `json:"seconds"`
	// Catalogue tells that the run is the whole built-in catalogue, whose expected orders are the paper's.
	Catalogue bool `json:"catalogue"`
	// TargetError is the error that Order.TargetH and Study.Cheapest aim at, if one was asked for.
	TargetError Number `json:"target_error"`
	// Solution is set where one mesh was solved and no error measured.
	*Solution
	// Studies has one entry for each study, scheme and value of a sweep.
	Studies  []Study   `json:"studies"`
	Baseline *Baseline `json:"baseline,omitempty"`
}

// Solution sums up the solution on one mesh.
type Solution struct {
	// ValueMean is the mean of V over the nodes at t = 0.
	ValueMean Number `json:"value_mean"`
	// Updates is nodes × steps.
	Updates Number `json:"updates"`
}

// Machine is where a run took place.
type Machine struct {
	OS        string `json:"os"`
	Arch      string `json:"arch"`
	Processor string `json:"processor"`
	Cores     int    `json:"cores"`
	Threads   int    `json:"threads"`
	Kernels   string `json:"kernels"` // avx512, avx2 or go
	Go        string `json:"go"`
}

// Study is the outcome of one study under one scheme. Rows run from coarse to fine.
type Study struct {
	// Name and Scheme together identify the entry. A sweep's entries are named like "lqr[r=0.5]".
	Name        string `json:"name"`
	Title       string `json:"title"`
	Description string `json:"description,omitempty"`
	// Explains names another study whose rates this one accounts for.
	Explains string `json:"explains,omitempty"`
	// Scheme and Minimiser are empty for a table or a command.
	Scheme    string `json:"scheme"`
	Minimiser string `json:"minimiser,omitempty"`
	Sweep     *Sweep `json:"sweep,omitempty"`
	// Series is set where the entry is one of several series of a table.
	Series *Series `json:"series,omitempty"`

	// Problem is the study as it was understood, in lines such as {"running cost", "a^2/2"}.
	Problem []Fact `json:"problem,omitempty"`
	// ReferenceH is the mesh size of a fine reference.
	ReferenceH Number `json:"reference_h"`
	// ReferenceHigherOrder tells that the fine reference was solved by a scheme of higher order than Scheme.
	ReferenceHigherOrder bool `json:"reference_higher_order,omitempty"`
	// SuccessiveRatio is set where each mesh was measured against the next: it is the last h over that of the next.
	SuccessiveRatio float64 `json:"successive_ratio,omitempty"`

	// RefinesDt tells that H holds time steps, since Δt alone was refined.
	RefinesDt bool `json:"refines_dt,omitempty"`

	H []Number `json:"h"`
	// Meshes has a row for each of H, or none for a table.
	Meshes     []Mesh            `json:"meshes,omitempty"`
	Errors     Named[[]Number]   `json:"errors"`
	Orders     Named[Order]      `json:"orders"`
	Values     Named[[]Number]   `json:"values,omitempty"`
	Richardson Named[Richardson] `json:"richardson,omitempty"`
	// Cheapest is set, by error, on the scheme that reaches the target error in the least time.
	Cheapest Named[Choice] `json:"cheapest,omitempty"`

	// Settle is set where meshes were added until the orders were known.
	Settle *Settling `json:"settle,omitempty"`

	// Path sums up the path in the snapshots.
	Path *PathSummary `json:"path,omitempty"`
	// ErrorMaps has one for each field of another program.
	ErrorMaps []ErrorMap `json:"error_maps,omitempty"`

	Checks   []Check  `json:"checks"`
	Warnings []string `json:"warnings"`
	// NamedWarnings are the same warnings in parts. A file from before warnings had names has none.
	NamedWarnings []Warning `json:"named_warnings,omitempty"`
	// Notes say what was assumed, such as the columns taken from a table.
	Notes []string `json:"notes,omitempty"`
	// Failure says why the study did not finish. Rows that did are kept.
	Failure string `json:"failure,omitempty"`
	// Text is the study file or table as it was read.
	Text string `json:"text,omitempty"`

	// Snapshots are saved in the file SnapshotFile, relative to results.json.
	Snapshots    *Snapshots `json:"-"`
	SnapshotFile string     `json:"snapshots,omitempty"`
}

// PathSummary is where a path starts and ends, what it cost, and V at its start.
type PathSummary struct {
	From  []float64 `json:"from"`
	To    []float64 `json:"to"`
	Cost  Number    `json:"cost"`
	Value Number    `json:"value"`
}

// Sweep places a study among the values of a swept parameter.
type Sweep struct {
	Study     string `json:"study"`
	Parameter string `json:"parameter"`
	Value     Number `json:"value"`
}

// Series places a study among the series of one table.
type Series struct {
	// Table is the name that the series share, and Label tells this one from the others, as "P2" might.
	Table string `json:"table"`
	Label string `json:"label"`
}

// Fact is one labelled line of a problem's statement.
type Fact struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

// Mesh is the size and cost of one row. A command's rows have no nodes and no steps.
type Mesh struct {
	Cells []int  `json:"cells,omitempty"`
	Nodes int    `json:"nodes,omitempty"`
	Steps int    `json:"steps,omitempty"`
	Dt    Number `json:"dt"`
	CFL   Number `json:"cfl"`
	// Seconds is the wall time spent on this mesh in the pool.
	Seconds Number `json:"seconds"`
	// ProcessorSeconds is what solving the mesh takes alone on one thread.
	// It is measured where schemes are compared or a target error is given.
	ProcessorSeconds Number `json:"processor_seconds"`
}

// Choice is a mesh that reaches the target error.
type Choice struct {
	H                Number `json:"h"`
	ProcessorSeconds Number `json:"processor_seconds"`
	// Estimated tells that no mesh run reached the target, so both figures are extrapolated.
	Estimated bool `json:"estimated"`
}

// Check is one expectation and whether it held.
type Check struct {
	Error string `json:"error"`
	// Want reads like "1.26 ± 0.07" or "≥ 0.9". Expected is its central order, if it has one.
	Want     string `json:"want"`
	Expected Number `json:"expected"`
	// Fit is the figure that was checked: "order", "tail", "corrected" or "asymptotic".
	Fit    string `json:"fit"`
	Got    Number `json:"got"`
	Passed bool   `json:"passed"`
	Source string `json:"source,omitempty"`
	// Reason explains a failure that Want and Got alone do not.
	Reason string `json:"reason,omitempty"`
}

// Passed reports whether every check held, those against a baseline included.
func (r *Run) Passed() bool {
	for _, study := range r.Studies {
		for _, check := range study.Checks {
			if !check.Passed {
				return false
			}
		}
	}
	if r.Baseline != nil {
		for _, comparison := range r.Baseline.Comparisons {
			if !comparison.Passed {
				return false
			}
		}
	}
	return true
}

// Finished reports whether every study ran to its end.
func (r *Run) Finished() bool {
	for _, study := range r.Studies {
		if study.Failure != "" {
			return false
		}
	}
	return true
}
