package view

import (
	"slices"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/pkg/merge"
)

// RecordOf takes the facts from a result that has intervals.
func RecordOf(r *job.Result) Record {
	if len(r.Groups) == 0 {
		return Record{Rankings: []Facts{FactsOf(r)}, Source: r.Table.Source}
	}
	record := Record{Grouped: true, Source: r.Table.Source, Skipped: r.Table.Skipped}
	for k, group := range r.Groups {
		facts := FactsOf(group)
		facts.Group = r.Table.Groups[k].Name
		record.Rankings = append(record.Rankings, facts)
	}
	return record
}

// FactsOf is RecordOf for a result without groups.
func FactsOf(r *job.Result) Facts {
	s, t := r.Spec, r.Table
	f := Facts{
		Request: Request{s.Method, s.Algorithm, s.Alpha, s.Descending, s.Seed, s.Budget, s.Unadjusted, s.Marginal, s.Only, s.Side},
		N:       t.Len(), Names: t.Names, Estimates: t.Estimates, SEs: t.SEs, Rank: r.Rank, Intervals: r.Intervals, Inner: r.Inner,
		Skipped: t.Skipped, Exact: r.Exact, Hypotheses: r.Hypotheses, Coverage: r.Coverage, Critical: r.Critical, Certificate: r.Certificate,
	}
	f.judge(r)
	if rows := r.Reported(); rows != nil {
		f.Names, f.Estimates, f.SEs, f.Rank = data.Pick(f.Names, rows), data.Pick(f.Estimates, rows), data.Pick(f.SEs, rows), data.Pick(f.Rank, rows)
		f.Intervals = merge.Bounds{Lower: data.Pick(f.Intervals.Lower, rows), Upper: data.Pick(f.Intervals.Upper, rows)}
	}
	return f
}

// judge fills in what follows from the method and the kind of data.
func (f *Facts) judge(r *job.Result) {
	switch {
	case r.Proved():
		f.Promise = Proved
	case f.Method.Guaranteed():
		f.Promise = Approximate
	default:
		f.Promise = NoPromise
	}
	f.Assumptions, f.Fallback, f.Unchecked, f.Decisions = r.Assumptions(), r.Fallback(), r.Unchecked(), decisionsOf(r)
	f.Seeded = r.Coverage != nil || r.Critical != nil && r.Critical.Draws > 0 || simulatedThreshold(r)
	if e := r.Table.Evidence; !e.Plain() {
		f.Data = &Data{e.Kind, e.EstimateName(), e.TestName(), e.Observations, e.Clusters, r.Warnings()}
	}
}

func simulatedThreshold(r *job.Result) bool {
	for _, t := range r.Thresholds {
		if t.StdError > 0 {
			return true
		}
	}
	return false
}

// Complete adds what the first release left out of its JSON. That release had only independent estimates.
func (f *Facts) Complete() {
	if f.Len() > 0 {
		f.judge(&job.Result{
			Spec:  job.Spec{Method: f.Method, Alpha: f.Alpha},
			Table: job.Table{Estimates: f.Estimates, SEs: f.SEs}, Coverage: f.Coverage, Critical: f.Critical,
		})
	}
}

// OutlineOf is the outline of the result that a request will have.
func OutlineOf(s job.Spec, t job.Table) (o Outline) {
	groups := t.Groups
	if len(groups) == 0 {
		groups = []job.Group{{Table: t}}
	}
	for _, g := range groups {
		names := g.Table.Names
		if len(s.Only) > 0 {
			names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !slices.Contains(s.Only, name) })
		}
		o.add(names, g.Table.Len(), s.Marginal)
	}
	return o
}
