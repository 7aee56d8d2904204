// Package heading reads the label of a column: what the column holds, what it is
// about, and at which confidence level.
package heading

import (
	"slices"
	"strings"
)

// Role is what a label says that its column holds. Where a label has several
// terms, the later role here wins: "SE of the mean" is an SE.
type Role uint8

// The roles.
const (
	Unknown Role = iota
	Name
	Size
	Events
	Estimate
	Code // an identifier, which serves as a name where there is no better one
	Margin
	Lower
	Upper
	Variance
	SamplingVariance
	SD
	SE
	RelativeSE
	Aside // a rank, a test statistic or a footnote: never what is ranked
)

// IsUncertainty reports whether the role is a form of uncertainty.
func (r Role) IsUncertainty() bool { return Margin <= r && r <= RelativeSE }

// Heading is a parsed label.
type Heading struct {
	Role Role
	// Measure is the label's words for an estimate, but for "estimate" itself, and
	// Topic its words that have no role: "mean" and "math" in "SE of the math mean".
	Measure, Topic string
	Level          float64 // the confidence level in percent, or 0
	Percent        bool    // it says that the column is in percent
	Census         bool    // it has the form of a US Census label
	OfSD           bool    // it is the SE of a standard deviation

	terms []string // all but its fillers
}

// longestLabel bounds the work on a cell of prose.
const longestLabel = 1000

// Parse reads a label.
func Parse(label string) Heading {
	if len(label) > longestLabel {
		return Heading{}
	}
	if h, ok := census(label); ok {
		return h
	}
	words := split(label)
	if role, level := quantile(words); role != Unknown {
		return Heading{Role: role, Level: level}
	}
	var h Heading
	h.Level, words = cutLevel(words)
	h.Percent = slices.ContainsFunc(words, isPercent) || slices.Contains(words, "pp")

	type term struct {
		text  string
		role  Role
		where reach
	}
	var terms []term
	stray, measured := false, false
	for at := 0; at < len(words); {
		role, where, length := match(words[at:])
		length = max(length, 1)
		if text := strings.Join(words[at:at+length], ""); !isFiller(text) {
			terms = append(terms, term{text, role, where})
			stray = stray || role == Unknown
			measured = measured || role == Estimate
		}
		at += length
	}
	var topic, measure []string
	for k, t := range terms {
		atEdge := !stray || k == len(terms)-1 || k == 0 && !measured
		if t.where == alone && len(terms) > 1 || t.where == atAnEdge && !atEdge && h.Level == 0 {
			t.role = Unknown
		}
		h.Role, h.terms = max(h.Role, t.role), append(h.terms, t.text)
		switch {
		case t.role == Estimate && !strings.HasPrefix(t.text, "est") && !slices.Contains(measure, t.text):
			measure = append(measure, t.text)
		case t.text == "semean":
			measure = append(measure, "mean")
		case t.role == Unknown && t.text != "obs" && (t.text != "error" || h.Level == 0):
			topic = append(topic, t.text)
		}
	}
	// "score count" counts scores, but "mean count" is a mean.
	if last := len(terms) - 1; h.Role == Estimate && (terms[last].text == "n" || terms[last].text == "count") &&
		!slices.ContainsFunc(terms, func(t term) bool {
			return slices.Contains([]string{"mean", "average", "avg", "median", "estimate"}, t.text)
		}) {
		h.Role = Size
	}
	for _, t := range terms {
		// In "deaths_se" and "state mean" the weaker term says what was measured.
		if Name <= t.role && t.role <= Events && t.where != alone && h.Role > Events {
			topic = append(topic, t.text)
		}
		h.OfSD = h.OfSD || t.role == SD && t.where == anywhere && h.Role == SE
	}
	h.Topic, h.Measure = strings.Join(topic, " "), strings.Join(measure, " ")
	if h.Level != 0 || len(terms) == 0 && slices.Contains(words, "±") {
		h.Role = max(h.Role, Margin)
	}
	return h
}

// census reads the US Census's variable codes, such as B19013_001M, and its
// labels, such as "Margin of Error!!Total!!65 years and over".
func census(label string) (Heading, bool) {
	h := Heading{Census: true}
	if table, line, ok := strings.Cut(label, "_"); ok && len(table) >= 4 && label == strings.ToUpper(label) && !strings.Contains(label, " ") {
		suffix := strings.TrimLeft(line, "C0123456789_")
		if len(line)-len(suffix) >= 3 && strings.ContainsAny(table, "0123456789") {
			h.Topic = strings.TrimRight(label, "EMA")
			switch strings.TrimPrefix(suffix, "P") {
			case "E":
				h.Role = Estimate
			case "M":
				h.Role = Margin
			case "EA", "MA":
				h.Role = Aside
			}
			return h, h.Role != Unknown
		}
	}
	if !strings.Contains(label, "!!") {
		return h, false
	}
	var topic []string
	for part := range strings.SplitSeq(strings.ToLower(label), "!!") {
		switch part = strings.TrimSpace(part); {
		case strings.HasPrefix(part, "annotation of"):
			h.Role = Aside
		case part == "estimate":
			h.Role = max(h.Role, Estimate)
		case part == "margin of error":
			h.Role = max(h.Role, Margin)
		case part == "percent" || part == "percent estimate":
			h.Role, topic = max(h.Role, Estimate), append(topic, "percent")
		case part == "percent margin of error":
			h.Role, topic = max(h.Role, Margin), append(topic, "percent")
		default:
			topic = append(topic, part)
		}
	}
	h.Topic = strings.Join(topic, " ")
	return h, h.Role != Unknown
}

// Kinship is how surely an uncertainty's label points to an estimate's.
type Kinship uint8

// The degrees of kinship.
const (
	Unrelated Kinship = iota
	Generic           // "SE" suits any estimate, and "math SE" both "math 2018" and "math 2022"
	Related           // "math SE" and "math mean"
	Same              // "math mean SE" and "math mean"
)

// Kin relates the label of an uncertainty to that of an estimate.
func (h Heading) Kin(estimate Heading) Kinship {
	switch {
	case h.Topic == "" && h.Measure == "":
		return Generic
	case h.Topic != estimate.Topic:
	case h.Measure == estimate.Measure:
		return Same
	case h.Topic != "" && (h.Measure == "" || estimate.Measure == ""):
		return Related
	}
	for word := range strings.FieldsSeq(h.Topic + " " + h.Measure) {
		if !slices.Contains(estimate.terms, word) {
			return Unrelated
		}
	}
	return Generic
}

// Mentions reports whether the label has one of the words, which are in lower case.
func (h Heading) Mentions(words ...string) bool {
	return slices.ContainsFunc(h.terms, func(term string) bool { return slices.Contains(words, term) })
}

func (r Role) String() string {
	return [...]string{
		Unknown: "", Name: "a name", Size: "a sample size", Events: "events", Estimate: "an estimate", Code: "a code", Margin: "a margin or interval",
		Lower: "a lower limit", Upper: "an upper limit", Variance: "a variance", SamplingVariance: "a variance", SD: "a standard deviation",
		SE: "a standard error", RelativeSE: "a relative standard error", Aside: "",
	}[r]
}
