package report

import (
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/distinct"
	"github.com/rankspan/rankspan/internal/output/view"
)

// SchemaVersion changes only if a field goes or changes its meaning.
const SchemaVersion = 1

// head is a JSON result without the long arrays, which are streamed. A field that is not a
// pointer, a slice or omitted when empty is in every result.
type head struct {
	SchemaVersion int           `json:"schema_version"`
	Group         *Text         `json:"group,omitempty"`
	Method        job.Method    `json:"method"`
	Algorithm     job.Algorithm `json:"algorithm"`
	Alpha         float64       `json:"alpha"`
	Descending    bool          `json:"descending"`
	N             int           `json:"n"`
	Exact         bool          `json:"exact"`
	Guaranteed    bool          `json:"guaranteed"`
	Adjusted      *bool         `json:"adjusted,omitempty"`
	Met           *met          `json:"met,omitempty"`
	Hypotheses    *hypotheses   `json:"hypotheses,omitempty"`
	Seed          *uint64       `json:"seed,omitempty,string"`
	Coverage      *coverage     `json:"coverage,omitempty"`
	Critical      *critical     `json:"critical_value,omitempty"`
	Top           *top          `json:"top,omitempty"`

	Scope       string       `json:"scope"`
	Promise     view.Promise `json:"promise"`
	Assumptions []Text       `json:"assumptions"`
	Only        []Text       `json:"only,omitempty"`
	Side        job.Side     `json:"side,omitempty"`
	Budget      string       `json:"budget,omitempty"`
	Fallback    job.Method   `json:"fallback,omitempty"`
	Unchecked   bool         `json:"unchecked,omitempty"`
	Certificate *certificate `json:"certificate,omitempty"`
	Data        *evidence    `json:"data,omitempty"`
	Decisions   *decisions   `json:"decisions,omitempty"`
	Source      *source      `json:"source,omitempty"`

	Presentation *presentation `json:"presentation,omitempty"`
	// These are worded from the rest, and never read back.
	Claim    Text   `json:"claim"`
	Warnings []Text `json:"warnings"`
	Notes    []Text `json:"notes"`
}

// The values of head.Scope.
const (
	jointScope    = "joint"
	marginalScope = "marginal"
)

type met struct {
	Units int     `json:"units"`
	Share float64 `json:"share"`
}

// hypotheses are strings, since many readers keep only 53 bits of a number.
type hypotheses struct {
	Total      uint64 `json:"total,string"`
	Unrejected uint64 `json:"unrejected,string"`
}

type coverage struct {
	Draws        int     `json:"draws"`
	Covered      int     `json:"covered"`
	Rate         float64 `json:"rate"`
	ClearlyBelow bool    `json:"clearly_below"`
}

// critical has nil for an infinite number.
type critical struct {
	Value    *float64 `json:"value"`
	StdError *float64 `json:"std_error"`
	Draws    int      `json:"draws"`
}

type top struct {
	K         int `json:"k"`
	Surely    int `json:"surely"`
	Possibly  int `json:"possibly"`
	SurelyNot int `json:"surely_not"`
}

type certificate struct {
	Shape distinct.Shape `json:"shape"`
	Scale float64        `json:"scale"`
	Bound float64        `json:"bound"`
}

type evidence struct {
	Kind         string `json:"kind"`
	Estimate     Text   `json:"estimate"`
	Test         Text   `json:"test"`
	Observations int64  `json:"observations,omitempty"`
	Clusters     int64  `json:"clusters,omitempty"`
	Warnings     []Text `json:"warnings,omitempty"`
}

type decisions struct {
	Rule     view.Rule `json:"rule"`
	Critical *float64  `json:"critical,omitempty"`
	Beats    []string  `json:"beats,omitempty"` // a 0 or 1 for each unit
}

type source struct {
	File    Text           `json:"file,omitempty"`
	Sheet   Text           `json:"sheet,omitempty"`
	Columns []sourceColumn `json:"columns"`
	Filters []Text         `json:"filters"`
	By      Text           `json:"by,omitempty"`
	Scale   Text           `json:"scale,omitempty"`
}

type sourceColumn struct {
	Role  Text `json:"role"`
	Label Text `json:"label"`
}

type presentation struct {
	Title     Text   `json:"title,omitempty"`
	UnitsAre  Text   `json:"units_are,omitempty"`
	Highlight []Text `json:"highlight,omitempty"`
	Tiers     bool   `json:"tiers,omitempty"`
	Letters   bool   `json:"letters,omitempty"`
}

// Skipped is a row that was left out, in any JSON document.
type Skipped struct {
	Row    int  `json:"row"`
	Name   Text `json:"name"`
	Reason Text `json:"reason"`
}

// SkippedRows is never nil, so that JSON has an array.
func SkippedRows(skipped []job.Skipped) []Skipped {
	rows := make([]Skipped, len(skipped))
	for k, s := range skipped {
		rows[k] = Skipped{s.Row, Text(s.Name), Text(s.Reason)}
	}
	return rows
}
