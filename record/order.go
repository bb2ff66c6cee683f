package record

import "encoding/json"

// Order is the fit of one error; package fit defines each figure.
type Order struct {
	Order Number `json:"order"`
	// Interval measures the scatter about the fitted line. It is no range for the true order: Asymptotic is.
	Interval [2]Number `json:"interval"`
	// Constant is C in the fitted line, error = C·h^Order.
	Constant Number `json:"constant"`
	// Pairwise[i] is the order from row i to row i+1.
	Pairwise  []Number `json:"pairwise"`
	Tail      Number   `json:"tail"`
	Corrected Number   `json:"corrected"`
	// Asymptotic is nil where the rows cannot tell the order as h → 0.
	Asymptotic *Asymptotic `json:"asymptotic"`
	// NoRange then says why, and what to run next. A file from before these figures has neither.
	NoRange string `json:"no_range,omitempty"`
	Law     Law    `json:"law"`
	// Exponential is set where Law is LawExponential.
	Exponential *Exponential `json:"exponential"`
	Verdict     string       `json:"verdict"`
	Advice      string       `json:"advice"`
	// TargetH is the mesh size estimated to reach the run's target error.
	TargetH Number `json:"target_h"`
}

// Asymptotic is the order as h → 0.
type Asymptotic struct {
	Estimate Number    `json:"estimate"`
	Range    [2]Number `json:"range"`
}

// Law is how an error falls with h. The empty Law, null in JSON, means that the rows do not tell.
type Law string

// The laws.
const (
	LawPower       Law = "power"       // error = C·hᵖ
	LawExponential Law = "exponential" // error = C·exp(−rate/h)
)

// MarshalJSON writes the law's name, or null.
func (l Law) MarshalJSON() ([]byte, error) {
	if l == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(l))
}

// Exponential is the law error = Constant·exp(−Rate/h), a straight line of log error against 1/h.
type Exponential struct {
	Rate     Number `json:"rate"`
	Constant Number `json:"constant"`
}

// Richardson is the extrapolation of one value with no known limit.
type Richardson struct {
	// Order is observed on the three finest meshes.
	Order Number `json:"order"`
	// AssumedOrder, if it is not zero, took the place of Order in Extrapolated, GCI and TargetH.
	AssumedOrder float64 `json:"assumed_order,omitempty"`
	Extrapolated Number  `json:"extrapolated"`
	GCI          Number  `json:"gci"` // a fraction
	// Range holds the limit. It is nil where the rows cannot tell.
	Range *[2]Number `json:"range"`
	// NoRange then says why, and what to run next. A file from before these figures has neither.
	NoRange string `json:"no_range,omitempty"`
	Verdict string `json:"verdict"`
	Advice  string `json:"advice"`
	// TargetH is the mesh size estimated to bring the value within the run's target error of Extrapolated.
	TargetH Number `json:"target_h"`
}

// Settling tells how a study ended whose meshes were halved until its orders were known.
type Settling struct {
	// Within is the half-width asked of each error's Asymptotic.Range.
	Within Number `json:"within"`
	// Settled tells that every range is that narrow.
	Settled bool `json:"settled"`
	// Outcome says in a sentence why no finer mesh was solved.
	Outcome string `json:"outcome"`
}

// UnmarshalJSON reads an order. A figure that the file leaves out does not exist.
func (o *Order) UnmarshalJSON(data []byte) error {
	type plain Order
	none := None()
	*o = Order{Order: none, Interval: [2]Number{none, none}, Constant: none, Tail: none, Corrected: none, TargetH: none}
	return json.Unmarshal(data, (*plain)(o))
}

// UnmarshalJSON reads an extrapolation. A figure that the file leaves out does not exist.
func (r *Richardson) UnmarshalJSON(data []byte) error {
	type plain Richardson
	none := None()
	*r = Richardson{Order: none, Extrapolated: none, GCI: none, TargetH: none}
	return json.Unmarshal(data, (*plain)(r))
}
