// Package arenas restarts the program that imports it, under ulimit -v, with glibc told not to map 64 MiB for each
// thread. That would take much of the limit, at times that cannot be foreseen.
//
// It imports next to nothing, so that it is initialised before other packages have made the heap grow.
package arenas
