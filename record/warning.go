package record

import "slices"

// Warning is a doubt about a study's figures.
type Warning struct {
	// Name is short and stable, and has an entry in the manual.
	Name string `json:"name"`
	Text string `json:"text"`
	// Allowed tells that the study's author knows of it, so that it is kept off standard error.
	Allowed bool `json:"allowed,omitempty"`
}

// String is the warning as Study.Warnings has it.
func (w Warning) String() string { return "[" + w.Name + "] " + w.Text }

// Warn adds warnings that the study does not have yet.
func (s *Study) Warn(warnings ...Warning) {
	for _, w := range warnings {
		if !slices.Contains(s.Warnings, w.String()) {
			s.Warnings, s.NamedWarnings = append(s.Warnings, w.String()), append(s.NamedWarnings, w)
		}
	}
}
