// This program writes the kernels in AVX2, AVX-512 and plain Go from one description of each.
// Run it with "go generate ./internal/kernel".
package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"
)

func main() {
	evenKernels()
	axisKernels()
	argminKernels()
	differenceKernels()
	arithmeticKernels()

	if err := writeGo(".."); err != nil {
		log.Fatal(err)
	}
	build.ConstraintExpr("!purego")
	for _, k := range kernels {
		for _, version := range k.versions() {
			assemble(version, avx2)
			assemble(version, avx512)
		}
	}
	reductions()
	build.Generate()
}
