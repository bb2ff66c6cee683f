package warning

// Names lists every name.
var Names []string

func named(name string) string {
	Names = append(Names, name)
	return name
}

// Of the problem and its solution.
var (
	Seam          = named("seam")
	ExactSolution = named("exact-solution")
	Outflow       = named("outflow")
	Angle         = named("angle")
	FastInTime    = named("fast-in-time")
	Unstable      = named("unstable")
	Search        = named("search")
	Infinite      = named("infinite")
	Condition     = named("condition")
	PathHeld      = named("path-held")
)

// Of the study and its run.
var (
	Encoding       = named("encoding")
	Unused         = named("unused")
	NotNested      = named("not-nested")
	ReferenceOrder = named("reference-order")
	CFL            = named("cfl")
	UnevenRatios   = named("uneven-ratios")
	RoundOff       = named("round-off")
	ControlStalled = named("control-stalled")
	ControlHeld    = named("control-held")
	SavedWork      = named("saved-work")
	SourceChanged  = named("source-changed")
	FolderBusy     = named("folder-busy")
	Slurm          = named("slurm")
	Snapshots      = named("snapshots")
	CellMeans      = named("cell-means")
	Layout         = named("layout")
)

// Of the fit and the table.
var (
	NearReference = named("near-reference")
	ZeroError     = named("zero-error")
	AssumedOrder  = named("assumed-order")
	LeftOut       = named("left-out")
	ColumnRole    = named("column-role")
)
