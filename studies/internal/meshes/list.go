package meshes

import (
	"slices"

	"github.com/convstudy/convstudy/studies/internal/studyfile"
)

// Sizes lists the meshes from coarse to fine: those that the study lists, and then its Halvings.
// Without states, a list of time steps needs no mesh in space.
func (s Space) Sizes() ([]Size, error) {
	sizes, err := s.listedSizes()
	for i := 0; i < s.Halvings && err == nil; i++ {
		var next Size
		next, err = s.halved(sizes[len(sizes)-1])
		sizes = append(sizes, next)
	}
	return sizes, err
}

// SizesWith lists the meshes and, last, a fine reference. exact tells that the solution is known.
func (s Space) SizesWith(r studyfile.Reference, exact bool) ([]Size, error) {
	sizes, err := s.Sizes()
	switch {
	case err != nil:
		return nil, err
	case r.Kinds() > 1:
		return nil, studyfile.ReferenceKey.Errorf("%w", studyfile.ErrSeveralReferences)
	case r.Kinds() == 0 && !exact:
		return nil, studyfile.ReferenceKey.Errorf("there is nothing to measure errors against; under [reference] give value, dx, cells or successive = true")
	case r.Scheme != "" && !r.Fine():
		return nil, studyfile.ReferenceScheme.Errorf("only a fine reference has a scheme of its own; remove the key, or give reference.dx")
	case r.Successive && len(sizes) < 2:
		return nil, studyfile.ReferenceSuccessive.Errorf("one mesh has no finer one to be measured against; list four or more")
	case r.Fine():
		fine, err := s.referenceSize(r, sizes)
		return append(sizes, fine), err
	}
	return sizes, nil
}

// referenceSize is the mesh of a fine reference for the sizes that Sizes gave. It is halved as often as they were.
func (s Space) referenceSize(r studyfile.Reference, sizes []Size) (Size, error) {
	z, err := s.statedReference(r, sizes[:len(sizes)-s.Halvings])
	for i := 0; i < s.Halvings && err == nil; i++ {
		z, err = s.halved(z)
	}
	return z, err
}

// halved has half the h of z, on every axis, and the time step that the study gives such a mesh.
func (s Space) halved(z Size) (Size, error) {
	if s.RefinesDt() {
		z.Dt /= 2
		return z, nil
	}
	z.Dx, z.Cells = z.Dx/2, slices.Clone(z.Cells)
	for k := range z.Cells {
		if z.Cells[k] *= 2; z.Cells[k] > studyfile.MaxCount {
			return z, z.Key.Errorf("no machine holds %d cells along an axis", z.Cells[k])
		}
	}
	return s.Resolve(z)
}
