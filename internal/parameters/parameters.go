// Package parameters applies the flags --set and --sweep to the studies of a run.
package parameters

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/internal/formula"
	"github.com/convstudy/convstudy/internal/suggest"
	"github.com/convstudy/convstudy/studies"
)

var twoAssignments = regexp.MustCompile(`[,;]\s*\pL\w*\s*=[^=]`)

// Set applies each NAME=VALUE in turn.
func Set(list []*studies.Study, settings []string) (_ []*studies.Study, err error) {
	for _, setting := range settings {
		if twoAssignments.MatchString(setting) {
			return nil, fmt.Errorf("--set %s sets more than one name; repeat --set for each", setting)
		}
		if list, err = assign("--set", setting, list, func(s *studies.Study, name, value string) ([]*studies.Study, error) {
			changed, err := s.With(name, value)
			return []*studies.Study{changed}, err
		}); err != nil {
			return nil, err
		}
	}
	return list, nil
}

// Sweep applies NAME=V1,V2, of which there may be one or none.
func Sweep(list []*studies.Study, sweeps []string) ([]*studies.Study, error) {
	switch {
	case len(sweeps) == 0:
		return list, nil
	case len(sweeps) > 1:
		return nil, errors.New("--sweep is given more than once; sweep one parameter, and fix the others with --set")
	}
	return assign("--sweep", sweeps[0], list, func(s *studies.Study, name, values string) ([]*studies.Study, error) {
		return s.Sweep(name, strings.Split(values, ","))
	})
}

// assign applies a flag's NAME=VALUE to the studies that have that parameter, of which there must be one.
func assign(flag, text string, list []*studies.Study, apply func(s *studies.Study, name, value string) ([]*studies.Study, error)) ([]*studies.Study, error) {
	name, value, found := strings.Cut(text, "=")
	if name = formula.Normalise(name); !found {
		return nil, fmt.Errorf("%s %s has no value; write %s NAME=VALUE", flag, text, flag)
	}
	var known []string
	var changed []*studies.Study
	for _, s := range list {
		variants := []*studies.Study{s}
		if known = append(known, s.Parameters()...); slices.Contains(s.Parameters(), name) {
			var err error
			if variants, err = apply(s, name, value); err != nil {
				return nil, err
			}
		}
		changed = append(changed, variants...)
	}
	switch {
	case slices.Contains(known, name):
		return changed, nil
	case name == "T" || name == "horizon":
		return nil, fmt.Errorf(`%s: only a name under [let] can change; write horizon = "T" in the file, give T under [let], and use T here`, flag)
	}
	return nil, fmt.Errorf("%s: no study has %q under its [let]; %s", flag, name, suggest.For(name, known))
}
