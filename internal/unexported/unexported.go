// Package unexported hands package refsol the functions of package solver that users do not need, and so are not promised.
// Their types name those of solver, which cannot be imported here. A wrong one panics as soon as refsol is loaded.
package unexported

// Package solver sets these as it is loaded, and documents them.
var (
	StepReading  any
	SameEquation any
)
