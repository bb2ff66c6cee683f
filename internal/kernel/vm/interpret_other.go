//go:build !amd64 || purego

package vm

// No vector set is available here, so no machine is made.
var interpretAVX2, interpretAVX512 func(s *state)
