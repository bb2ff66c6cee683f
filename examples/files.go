// Package examples holds the example studies that are built into the command.
package examples

import "embed"

// Files has a study in each file of the folder studies, and one with its program in each other folder.
// It is no part of the Go API: it lies here only because a package can embed nothing outside its own folder.
//
//go:embed studies heat rod freefem
var Files embed.FS
