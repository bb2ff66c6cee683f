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

// ReferenceSize is the mesh of a fine reference for the sizes that Sizes gave. It is halved as often as they were.
func (s Space) ReferenceSize(r studyfile.Reference, sizes []Size) (Size, error) {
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
