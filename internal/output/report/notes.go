package report

import (
	"fmt"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// Note is one thing that a reader should know about a result.
type Note struct {
	Topic, Text string
	// Warning says that the intervals are not what the user is likely to expect.
	Warning bool
	// Basic says that it holds nothing that the request does not imply.
	Basic bool
}

// GuaranteeTopic is the topic of the note on whether the method keeps its coverage.
const GuaranteeTopic = "Guarantee"

// Sentence is a note that is not basic, or the guarantee, made to stand without its topic.
func (n Note) Sentence() string { return strings.ToUpper(n.Text[:1]) + n.Text[1:] + "." }

const guaranteedMethods = "--method full or --method stepdown"

// Notes says all that a result holds beyond its columns and lists of names.
func Notes(r *job.Result) []Note {
	notes := []Note{
		{Topic: "Method", Text: method(r), Basic: true},
		{Topic: "Level", Text: fmt.Sprintf("%s for all intervals at once (alpha %g)", Level(r.Spec.Alpha), r.Spec.Alpha), Basic: true},
		{Topic: "Direction", Text: Direction(r.Spec), Basic: true},
		guarantee(r.Spec.Method),
		exactness(r),
	}
	if h := r.Hypotheses; h != nil {
		notes = append(notes, Note{Topic: "Hypotheses", Text: fmt.Sprintf("%s of %s are unrejected", text.Count(h.Unrejected), text.Count(h.Total))})
	}
	if r.Critical != nil {
		notes = append(notes, criticalValue(r))
	}
	if r.Coverage != nil {
		notes = append(notes, coverageCheck(r))
	}
	return notes
}

// Direction says which end of the table is rank 1.
func Direction(s job.Spec) string {
	if s.Descending {
		return "rank 1 is the largest estimate"
	}
	return "rank 1 is the smallest estimate"
}

func method(r *job.Result) string {
	name := string(r.Spec.Method)
	if r.Spec.Algorithm != job.Auto {
		name += fmt.Sprintf(" (algorithm %s)", r.Spec.Algorithm)
	}
	if r.Spec.Unadjusted {
		name += " (unadjusted)"
	}
	return name + ", on " + counted(r.Table.Len(), "unit")
}

func guarantee(m job.Method) Note {
	if m.Guaranteed() {
		return Note{Topic: GuaranteeTopic, Text: fmt.Sprintf("method %s guarantees its joint coverage, for independent normal estimates with known se", m), Basic: true}
	}
	return Note{Topic: GuaranteeTopic, Text: fmt.Sprintf("method %s does not guarantee its coverage; for a guarantee, use %s", m, guaranteedMethods)}
}

func exactness(r *job.Result) Note {
	note := Note{Topic: "Exact", Text: "not exact: these are bounds around the method's own intervals"}
	if r.Exact {
		note.Text, note.Basic = "yes, these are the method's own intervals", true
	}
	if !HasInner(r) {
		return note
	}
	met, n := r.Met(), r.Table.Len()
	meeting := fmt.Sprintf("inner and outer intervals meet for %s of %s (%s)", text.Count(met), counted(n, "unit"), share(met, n))
	switch {
	case r.Exact:
		note.Text, note.Basic = meeting+", so the result is exact", r.Spec.Method != job.Bracket
	case r.Spec.Method == job.Bracket:
		note.Text = meeting + ", so the result is not exact: the intervals of method ordered lie between the two"
	default:
		note.Text = meeting + ", so the result is not exact: lower and upper are the outer intervals, which are valid but may be wider than needed"
		if r.Spec.Budget > 0 {
			note.Text += fmt.Sprintf("; a --budget above %v may narrow them", r.Spec.Budget)
		}
		note.Warning = true
	}
	return note
}

func criticalValue(r *job.Result) Note {
	c := r.Critical
	value := fmt.Sprintf("critical value %.4f", c.Value)
	if r.Spec.Method == job.Stepdown {
		value += " at the last step"
	}
	if c.Draws == 0 {
		return Note{Topic: "Threshold", Text: value + ", with no simulation error"}
	}
	return Note{Topic: "Threshold", Text: fmt.Sprintf("%s, with simulation error %.2g (%s, seed %d)", value, c.StdError, counted(c.Draws, "draw"), r.Spec.Seed)}
}

func coverageCheck(r *job.Result) Note {
	c := r.Coverage
	found := fmt.Sprintf("joint coverage was %s in a check with the estimates as the truth (%s of %s, seed %d)",
		share(c.Covered, c.Draws), text.Count(c.Covered), counted(c.Draws, "simulated table"), r.Spec.Seed)
	if c.ClearlyBelow(r.Spec.Alpha) {
		return Note{Topic: "Coverage", Warning: true, Text: fmt.Sprintf("%s, clearly below %s: these intervals are likely too narrow; use %s",
			found, Level(r.Spec.Alpha), guaranteedMethods)}
	}
	return Note{Topic: "Coverage", Text: found + "; passing this check is no guarantee"}
}

// Group is the units with one answer to --top.
type Group struct {
	Membership job.Membership
	Count      int
	Names      []string // of the first few by rank, as plain text
}

// TopGroups sorts the units into surely, possibly and surely not, naming at most limit of each.
func TopGroups(r *job.Result, limit int) []Group {
	groups := []Group{{Membership: job.Surely}, {Membership: job.Possibly}, {Membership: job.SurelyNot}}
	for _, row := range ByRank(r) {
		for k := range groups {
			if g := &groups[k]; g.Membership == r.InTop(row) {
				if g.Count++; g.Count <= limit {
					g.Names = append(g.Names, text.Terminal(r.Table.Names[row]))
				}
			}
		}
	}
	return groups
}

// listed is how many names a note gives, and listedWidth how much of each.
const listed, listedWidth = 10, 40

// topNotes names the three groups.
func topNotes(r *job.Result) []Note {
	if r.Spec.Top == 0 {
		return nil
	}
	var notes []Note
	for _, g := range TopGroups(r, listed) {
		for k, name := range g.Names {
			g.Names[k] = text.Shorten(name, listedWidth, "...")
		}
		notes = append(notes, Note{Topic: fmt.Sprint("Top ", r.Spec.Top), Text: fmt.Sprintf("%s (%s): %s", g.Membership, text.Count(g.Count), list(g.Names, g.Count))})
	}
	return notes
}

// SkippedNotes names the first rows that were left out, if there are any.
func SkippedNotes(r *job.Result) []Note {
	skipped := r.Table.Skipped
	if len(skipped) == 0 {
		return nil
	}
	var rows []string
	for _, s := range skipped[:min(len(skipped), listed)] {
		name := text.Shorten(text.Terminal(s.Name), listedWidth, "...")
		rows = append(rows, fmt.Sprintf("%s (%s)", strings.TrimSpace(fmt.Sprintf("row %d %s", s.Row, name)), text.Terminal(s.Reason)))
	}
	return []Note{{Topic: "Skipped", Text: "left out " + counted(len(skipped), "row") + ": " + list(rows, len(skipped))}}
}

// list joins the first items of total.
func list(items []string, total int) string {
	switch {
	case total == 0:
		return "none"
	case total > len(items):
		return strings.Join(items, "; ") + "; and " + text.Count(total-len(items)) + " more"
	}
	return strings.Join(items, "; ")
}
