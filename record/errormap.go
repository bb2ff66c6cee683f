package record

import "fmt"

// ErrorMap is where the error of another program's field lies on the finest mesh measured, thinned for drawing.
// Each entry stands for a block of points, and holds the difference of the largest size among them.
type ErrorMap struct {
	Field string `json:"field"`
	H     Number `json:"h"`
	// Axes are the first one or two states, with the middle of each block.
	Axes []Axis `json:"axes"`
	// Across names the other states. A block reaches across the whole of them.
	Across []string `json:"across,omitempty"`
	// Largest is the size of the largest difference, and At is where it lies.
	Largest Number        `json:"largest"`
	At      Named[Number] `json:"at,omitempty"`
	// Relative is the field less its reference, over Largest. It is NaN where no finite difference counts.
	Relative Field `json:"relative"`
}

// validate checks the shape on which drawing relies.
func (m *ErrorMap) validate() error {
	size := 1
	for _, axis := range m.Axes {
		size *= len(axis.Nodes)
	}
	if len(m.Axes) < 1 || len(m.Axes) > 2 || size == 0 || size != len(m.Relative) {
		return fmt.Errorf("the error map of %s does not fit its axes", m.Field)
	}
	return nil
}
