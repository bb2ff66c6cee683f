package solver

import (
	"errors"
	"fmt"
	"math"

	"github.com/convstudy/convstudy/solver/internal/equation"
)

// Fault is a mistake in a problem, or a pairing of a problem with a method that cannot solve it.
type Fault struct {
	// Field is the part of the [Problem] at fault, such as "Running", "Exact.Value" or "States.Diffusion", or else "Method".
	Field string
	// Index is that of the state, control or ball.
	Index int
	// Message gives the cause and the cure.
	Message string
}

func (f *Fault) Error() string { return f.Message }

func fault(field string, index int, format string, args ...any) error {
	return &Fault{field, index, fmt.Sprintf(format, args...)}
}

// StepError is a time step past the CFL limit of 1.
type StepError struct {
	// CFL is the number that the step Dt has on the mesh of size H.
	CFL, Dt, H float64
	// grown tells that the step was stable at first, and that the speeds of a Hamiltonian have since grown with V.
	grown bool
}

// Cause says what is wrong, without the cure.
func (e *StepError) Cause() string {
	if e.grown {
		return fmt.Sprintf("the CFL number at h = %.6g has grown with the Hamiltonian's speeds to %.6g, and above 1 the scheme is unstable "+
			"(if a shorter step only puts this off, the solution itself may blow up before the horizon)", e.H, e.CFL)
	}
	return fmt.Sprintf("the CFL number at h = %.6g is %.6g, and above 1 the scheme is unstable", e.H, e.CFL)
}

func (e *StepError) Error() string {
	limit := e.Dt / e.CFL
	digit := math.Pow(10, math.Floor(math.Log10(limit))-1)
	return fmt.Sprintf("%s; take a time step of at most %.2g", e.Cause(), math.Floor(limit/digit*(1+1e-12))*digit)
}

// Is makes a step past the limit match [ErrUnstable].
func (e *StepError) Is(target error) bool { return target == ErrUnstable }

// ErrUnstable is matched by the error of a scheme whose V has outgrown the bound that the problem's data set, and by a [StepError].
var ErrUnstable = errors.New("the scheme is unstable")

// ErrNotFinite is matched by the [Fault] of a formula that is NaN or infinite where it is needed.
var ErrNotFinite = equation.ErrNotFinite

// Warning is a likely mistake that does not stop the solver.
type Warning struct {
	// Name is short and stable, such as "seam".
	Name        string
	Cause, Cure string
}

func (w Warning) String() string { return w.Cause + "; " + w.Cure }
