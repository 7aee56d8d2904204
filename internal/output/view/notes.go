package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
)

// Notes is what holds for every ranking: without groups, all that there is to say.
func (d *Document) Notes() Notes { return slices.Clone(d.notes) }

// OwnNotes is what holds for this group and not for all. It is empty without groups.
func (r *Ranking) OwnNotes() Notes { return slices.Clone(r.own) }

// LabelledNotes is OwnNotes, for a list in which they must name their group.
func (r *Ranking) LabelledNotes() Notes {
	notes := r.OwnNotes()
	for k := range notes {
		notes[k].Text = r.Label() + ": " + notes[k].Text
	}
	return notes
}

// Findings is the notes on the ranking itself, which are the same in a group as in a run of its own.
func (r *Ranking) Findings() Notes { return r.notes.Without(SkippedTopic) }

// Credit names the program and the paper.
func (d *Document) Credit() Note {
	return Note{Topic: ProgramTopic, Text: strings.TrimSpace("rankspan "+d.Version) + ", which builds on " + Paper}
}

// word writes the notes, and finds those that all the rankings share.
func (d *Document) word() {
	shared := map[Note]int{}
	for _, r := range d.Rankings {
		r.notes = r.word()
		for _, note := range r.notes {
			shared[note]++
		}
	}
	common := func(n Note) bool { return shared[n] >= len(d.Rankings) }
	for _, r := range d.Rankings {
		r.own = r.notes.where(func(n Note) bool { return !common(n) })
	}
	d.notes = d.Rankings[0].notes.where(common)
	if d.grouped {
		d.notes = append(d.notes, Note{Topic: GroupsTopic, Weight: Remark,
			Text: fmt.Sprintf("each %s is ranked apart, so the level applies within a group and not across the groups", cmp.Or(d.By(), "group"))})
	}
	d.notes = slices.Concat(d.notes, SkippedNotes(d.Skipped), d.sourceNotes())
}

func (r *Ranking) word() Notes {
	return slices.Concat(
		Notes{
			{Topic: RanksTopic, Text: "lower and upper are ranks, not limits of the estimate"},
			{Topic: MethodTopic, Text: r.method()},
			{Topic: LevelTopic, Text: r.level()},
			{Topic: DirectionTopic, Text: r.Direction()},
		},
		AlphaNotes(r.Alpha), r.questionNotes(), r.PromiseNotes(), r.dataNotes(), r.checkNotes(), r.computationNotes(),
		r.tierNotes(), SkippedNotes(r.Skipped))
}

func (r *Ranking) method() string {
	name := string(r.Method)
	if r.Algorithm != job.Auto {
		name += fmt.Sprintf(" (algorithm %s)", r.Algorithm)
	}
	if r.Unadjusted {
		name += " (unadjusted)"
	}
	return name + ", on " + r.Count(r.N)
}

func (f *Facts) level() string {
	scope := "all intervals at once"
	if f.Marginal {
		scope = "each interval alone"
	}
	hedge := [...]string{noLevel: "aims at ", roughLevel: "about ", provedLevel: ""}[f.strength()]
	return fmt.Sprintf("%s%s for %s (alpha %g)", hedge, Level(f.Alpha), scope, f.Alpha)
}

// AlphaNotes warns of an alpha that looks like a confidence level.
func AlphaNotes(alpha float64) Notes {
	if alpha < 0.5 {
		return nil
	}
	return Notes{{
		Topic: "Alpha", Weight: Warning, Text: fmt.Sprintf("alpha %g asks for a confidence level of only %s", alpha, Level(alpha)),
		Advice: "alpha is the chance of a miss, so for 95% give --alpha 0.05",
	}}
}

func (r *Ranking) questionNotes() (notes Notes) {
	add := func(topic, format string, args ...any) {
		notes = append(notes, Note{Topic: topic, Text: fmt.Sprintf(format, args...), Weight: Remark})
	}
	if r.Marginal {
		add("Scope", "the intervals are marginal: each holds alone, and they do not hold together, so they do not support a whole ranking, "+
			"nor a claim about a unit that was picked after seeing them")
	}
	if r.Len() < r.N {
		add("Chosen", "only %s of the %s got an interval, which is valid if the choice was made before seeing the data; ranks are among all %s",
			text.Count(r.Len()), r.Count(r.N), text.Count(r.N))
	}
	switch r.Side {
	case job.LowerSide:
		add("Side", "only the lower rank is bounded: the upper one is always %s, and says nothing", text.Count(r.N))
	case job.UpperSide:
		add("Side", "only the upper rank is bounded: the lower one is always 1, and says nothing")
	}
	return notes
}

// PromiseNotes says what the method guarantees, and what it assumes.
func (f *Facts) PromiseNotes() Notes {
	promise := Note{Topic: GuaranteeTopic}
	switch {
	case f.Promise == NoPromise:
		promise.Text, promise.Weight = fmt.Sprintf("method %s does not guarantee its coverage", f.Method), Remark
		promise.Remedy, promise.Advice = f.remedy()
		promise.Advice = "for a guarantee, " + promise.Advice
	case f.Promise == Approximate:
		promise.Text, promise.Weight = fmt.Sprintf("on these data the level of method %s is approximate, and not proved", f.Method), Remark
	case f.Marginal:
		promise.Text = fmt.Sprintf("method %s guarantees each interval's own coverage, if the assumptions hold", f.Method)
	default:
		promise.Text = fmt.Sprintf("method %s guarantees its joint coverage, if the assumptions hold", f.Method)
	}
	notes := Notes{promise}
	if len(f.Assumptions) > 0 {
		assumed := Note{Topic: "Assumes"}
		for _, sentence := range f.Assumptions {
			assumed.Text = strings.TrimPrefix(assumed.Text+"; "+clause(sentence), "; ")
		}
		if f.Data != nil || len(f.Method.Describe().Assumptions) > 0 {
			assumed.Text, assumed.Weight = "it is assumed that "+assumed.Text, Remark
		}
		notes = append(notes, assumed)
	}
	if f.Fallback != "" {
		notes = append(notes, Note{Topic: "Fallback", Weight: Remark,
			Text: fmt.Sprintf("method %s ran %s, which keeps the same promise, and whose thresholds are the smaller for these standard errors", f.Method, f.Fallback)})
	}
	return notes
}

// remedy names the guaranteed methods that take so many units.
func (f *Facts) remedy() (forReader, inFlags string) {
	var names []string
	for _, m := range job.Advised(f.N) {
		names = append(names, string(m))
	}
	last := len(names) - 1
	return "method " + strings.Join(names[:last], ", ") + " or " + names[last] + " would guarantee the level",
		"use --method " + strings.Join(names[:last], ", --method ") + " or --method " + names[last]
}

// observed is what each kind of data counts.
var observed = map[data.Kind]string{data.Paired: "items", data.Unpaired: "scores", data.Matches: "matches", data.Counts: "answers"}

func (f *Facts) dataNotes() Notes {
	d := f.Data
	if d == nil {
		return nil
	}
	about := d.Kind.Describe().Noun
	if noun := observed[d.Kind]; noun != "" {
		about += fmt.Sprintf(", from %s %s", text.Count(uint64(d.Observations)), noun)
	}
	if d.Clusters > 0 {
		about += fmt.Sprintf(" in %s clusters", text.Count(uint64(d.Clusters)))
	}
	if f.Method.Has(job.Decides) {
		about += "; the test of each pair: " + plain(d.Test)
	}
	notes := Notes{{Topic: "Data", Text: about}}
	for _, sentence := range d.Warnings {
		notes = append(notes, Note{Topic: "Caution", Text: clause(sentence), Weight: Warning})
	}
	return notes
}

func (f *Facts) checkNotes() Notes {
	note := Note{Topic: "Coverage", Weight: Warning}
	note.Remedy, note.Advice = f.remedy()
	c := f.Coverage
	if c == nil {
		if !f.Unchecked {
			return nil
		}
		note.Text = fmt.Sprintf("the coverage was not checked, and that of method %s can fall far below %s: these intervals may be much too narrow", f.Method, Level(f.Alpha))
		note.Advice += ", or check it with --check-coverage 20"
		return Notes{note}
	}
	found := fmt.Sprintf("joint coverage was %s in a check with the estimates as the truth (%s of %s, seed %d)",
		share(c.Covered, c.Draws), text.Count(c.Covered), counted(c.Draws, "simulated table"), f.Seed)
	if !c.ClearlyBelow(f.Alpha) {
		return Notes{{Topic: note.Topic, Weight: Remark, Text: found + "; passing this check is no guarantee"}}
	}
	note.Text = fmt.Sprintf("%s, clearly below %s: these intervals are likely too narrow", found, Level(f.Alpha))
	return Notes{note}
}

func (r *Ranking) computationNotes() Notes {
	notes := Notes{r.exactness()}
	add := func(topic, format string, args ...any) {
		notes = append(notes, Note{Topic: topic, Text: fmt.Sprintf(format, args...), Weight: Remark, Technical: true})
	}
	if h := r.Hypotheses; h != nil {
		add("Hypotheses", "%s of %s are unrejected", text.Count(h.Unrejected), text.Count(h.Total))
	}
	if c := r.Critical; c != nil {
		value := fmt.Sprintf("critical value %.4f", c.Value)
		if cmp.Or(r.Fallback, r.Method).Has(job.StepsDown) {
			value += " at the last step"
		}
		if c.Draws == 0 {
			add("Threshold", "%s, with no simulation error", value)
		} else {
			add("Threshold", "%s, with simulation error %.2g (%s, seed %d)", value, c.StdError, counted(c.Draws, "draw"), r.Seed)
		}
	}
	if c := r.Certificate; c != nil {
		add("Bound", "the proved bound on the chance that some interval misses is about %.4g, for margins of the %s shape", c.Bound, c.Shape)
	}
	return notes
}

func (r *Ranking) exactness() Note {
	bracketed := r.Method.Describe().Brackets
	if r.Exact && bracketed == "" {
		return Note{Topic: "Exact", Text: "yes, these are the method's own intervals", Technical: true}
	}
	met := r.Met()
	meeting := fmt.Sprintf("inner and outer intervals meet for %s of %s (%s)", text.Count(met), r.Count(r.Len()), share(met, r.Len()))
	note := Note{Topic: "Exact", Weight: Remark}
	switch {
	case r.Exact:
		note.Text, note.Technical = meeting+", so the result is exact", true
	case bracketed != "":
		note.Text = fmt.Sprintf("%s, so the result is not exact: the intervals of method %s lie between the two", meeting, bracketed)
	default:
		note.Text, note.Weight = meeting+", so the result is not exact: lower and upper are the outer intervals, which are valid but may be wider than needed", Warning
		if r.Budget > 0 {
			note.Advice = fmt.Sprintf("a --budget above %v may narrow them", r.Budget)
		}
	}
	return note
}
