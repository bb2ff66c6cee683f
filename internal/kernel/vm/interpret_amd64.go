//go:build !purego

package vm

//go:noescape
func interpretAVX2(s *state)

//go:noescape
func interpretAVX512(s *state)
