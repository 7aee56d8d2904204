package view

import (
	"fmt"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// InTop says whether a row is among the first Top.
func (r *Ranking) InTop(row int) job.Membership {
	return (&job.Result{Spec: job.Spec{Top: r.Top}, Intervals: r.Intervals}).InTop(row)
}

// TopAnswer is the units with one answer to the question of Top.
type TopAnswer struct {
	Membership job.Membership
	Count      int
	Names      []string // of the first few by rank, as plain text
}

// TopAnswers sorts the units into surely, possibly and surely not, naming at most limit of each.
func (r *Ranking) TopAnswers(limit int) []TopAnswer {
	answers := []TopAnswer{{Membership: job.Surely}, {Membership: job.Possibly}, {Membership: job.SurelyNot}}
	for _, row := range r.ByRank() {
		membership := r.InTop(row)
		for k := range answers {
			if a := &answers[k]; a.Membership == membership {
				if a.Count++; a.Count <= limit {
					a.Names = append(a.Names, text.Terminal(r.Names[row]))
				}
			}
		}
	}
	return answers
}

// TopNotes names the first units of each answer, if the question was asked.
func (r *Ranking) TopNotes() (notes Notes) {
	if r.Top == 0 {
		return nil
	}
	for _, a := range r.TopAnswers(listed) {
		for k, name := range a.Names {
			a.Names[k] = brief(name)
		}
		notes = append(notes, Note{Topic: fmt.Sprint("Top ", r.Top), Text: fmt.Sprintf("%s (%s): %s", a.Membership, text.Count(a.Count), list(a.Names, a.Count))})
	}
	return notes
}
