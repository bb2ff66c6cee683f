package studies

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/convstudy/convstudy/refsol"
	"github.com/convstudy/convstudy/solver"
	"github.com/convstudy/convstudy/studies/internal/meshes"
	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// methodNamed finds a built-in scheme, a [[method]] of the file, or the study's Method.
func (s *Study) methodNamed(name solver.Scheme) (solver.Method, error) {
	var methods []solver.Method
	for _, scheme := range solver.Schemes() {
		methods = append(methods, scheme)
	}
	if s.Method != nil {
		methods = append(methods, s.Method)
	}
	for _, method := range s.file.Methods {
		methods = append(methods, method)
	}
	var names []string
	for _, method := range methods {
		names = append(names, method.Name())
	}
	chosen, err := studyfile.Choose("scheme", string(name), names)
	if err != nil {
		return nil, err
	}
	return methods[slices.Index(names, chosen)], nil
}

func (s *Study) ownMethod() (solver.Method, error) {
	if s.Method == nil {
		return s.methodNamed(cmp.Or(s.Scheme, s.Problem.DefaultScheme()))
	}
	name := s.Method.Name()
	if _, ours := s.Method.(solver.Scheme); !ours && (strings.TrimSpace(name) == "" || slices.Contains(solver.Schemes(), solver.Scheme(name))) {
		return nil, fmt.Errorf("the Method is named %q; give it a name of its own, by which the results tell it from the built-in schemes", name)
	}
	return s.Method, nil
}

// methods are those under which a study runs.
func (p *Plan) methods(s *Study) (methods []solver.Method, err error) {
	if s.Method != nil || len(p.options.Schemes) == 0 {
		own, err := s.ownMethod()
		if err != nil {
			return nil, err
		}
		methods = append(methods, own)
	}
	for _, name := range p.options.Schemes {
		method, err := s.methodNamed(name)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(methods, func(other solver.Method) bool { return other.Name() == method.Name() }) {
			methods = append(methods, method)
		}
	}
	return methods, nil
}

func (s *Study) referenceMethod() (solver.Method, error) {
	if s.Reference.Scheme == "" {
		return s.ownMethod()
	}
	method, err := s.methodNamed(s.Reference.Scheme)
	if err != nil {
		return nil, studyfile.ReferenceScheme.Errorf("%w", err)
	}
	return method, nil
}

func (p *Plan) settings(method solver.Method) solver.Settings {
	settings := solver.Settings{Minimiser: p.options.Minimiser, Threads: p.options.Threads}
	if scheme, ours := method.(solver.Scheme); ours {
		settings.Scheme = scheme
	} else {
		settings.Method = method
	}
	return settings
}

// errorList reads the study's errors, which every one of the meshes must be able to give.
func (s *Study) errorList(solved []meshes.Mesh) (list []refsol.Error, err error) {
	withoutA := slices.IndexFunc(solved, func(m meshes.Mesh) bool { return !m.Control })
	withoutD := slices.IndexFunc(solved, func(m meshes.Mesh) bool { return !m.Slopes })
	names := s.Errors
	if names == nil {
		if names = []string{"V.L2"}; len(s.Problem.Controls) > 0 && withoutA < 0 {
			names = append(names, "A.L2")
		}
	}
	for _, name := range names {
		e, err := refsol.ParseError(name)
		switch {
		case err != nil:
			return nil, studyfile.ErrorsKey.Errorf("%w", err)
		case e.OfControl() && s.Problem.Hamiltonian != nil:
			return nil, studyfile.ErrorsKey.Errorf("%s needs a control, and an equation with a hamiltonian has none; remove it, or state dynamics and controls instead", e)
		case e.OfControl() && len(s.Problem.Controls) == 0:
			return nil, studyfile.ErrorsKey.Errorf("%s needs a control, and there is none; remove it", e)
		case e.OfControl() && withoutA >= 0:
			return nil, studyfile.ErrorsKey.Errorf("%s needs the control A, which the scheme %s does not give; remove it", e, solved[withoutA].Scheme())
		case !e.OfControl() && !e.OfValue() && withoutD >= 0:
			return nil, studyfile.ErrorsKey.Errorf("%s needs one-sided differences, which the scheme %s does not give; remove it", e, solved[withoutD].Scheme())
		case !slices.Contains(list, e):
			list = append(list, e)
		}
	}
	if len(list) == 0 {
		return nil, studyfile.ErrorsKey.Errorf(`the list is empty; name at least one, such as "V.L2"`)
	}
	return list, nil
}
