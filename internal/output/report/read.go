package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/distinct"
	"github.com/rankspan/rankspan/internal/output/view"
)

// saved is a JSON result, or a document of groups, as it is read.
type saved struct {
	head
	Units   []savedUnit `json:"units"`
	Skipped []Skipped   `json:"skipped"`
	Groups  []saved     `json:"groups"`
}

// savedUnit has pointers where a missing field must not pass for 0.
type savedUnit struct {
	Name               string
	Estimate, SE       *float64
	Rank, Lower, Upper int32
	InnerLower         int32 `json:"inner_lower"`
	InnerUpper         int32 `json:"inner_upper"`
	Own, Other, Cut    *float64
}

// ReadJSON reads what JSON wrote, in this release or an earlier one, and the options that it was written with.
func ReadJSON(content []byte) (view.Record, view.Options, error) {
	var file saved
	err := json.Unmarshal(bytes.TrimPrefix(content, []byte("\ufeff")), &file)
	if err != nil {
		return view.Record{}, view.Options{}, fault.Invalidf("this is not a result in JSON, as --format json writes it: %w", err)
	}
	results := []saved{file}
	record := view.Record{Grouped: len(file.Groups) > 0}
	if record.Grouped {
		results, record.Skipped = file.Groups, skippedOf(file.Skipped)
	}
	for k, result := range results {
		facts, err := result.facts()
		if err == nil && k > 0 && facts.HasInner() != record.Rankings[0].HasInner() {
			err = errors.New("its units have other fields than those of the first group")
		}
		if err != nil && record.Grouped {
			err = fmt.Errorf("group %d: %w", k+1, err)
		}
		if err != nil {
			return view.Record{}, view.Options{}, fault.Invalidf("this JSON is not a result with intervals: %w", err)
		}
		record.Rankings = append(record.Rankings, facts)
	}
	record.Source = results[0].source()
	return record, results[0].options(), nil
}

func (s saved) facts() (f view.Facts, err error) {
	switch {
	case s.SchemaVersion != SchemaVersion:
		return f, fmt.Errorf("its schema_version is %d, and this release reads %d", s.SchemaVersion, SchemaVersion)
	case !s.Method.Has(job.GivesIntervals):
		return f, fmt.Errorf("its method is %q", s.Method)
	case s.Scope != "" && s.Scope != jointScope && s.Scope != marginalScope:
		return f, fmt.Errorf("its scope is %q", s.Scope)
	}
	f = view.Facts{
		Request: view.Request{
			Method: s.Method, Algorithm: s.Algorithm, Alpha: s.Alpha, Descending: s.Descending, Unadjusted: s.Adjusted != nil && !*s.Adjusted,
			Marginal: s.Scope == marginalScope, Only: retype[string](s.Only), Side: s.Side,
		},
		N: s.N, Skipped: skippedOf(s.Skipped), Exact: s.Exact, Promise: s.Promise, Assumptions: retype[string](s.Assumptions),
		Fallback: s.Fallback, Unchecked: s.Unchecked,
	}
	if s.Group != nil {
		f.Group = string(*s.Group)
	}
	if s.Seed != nil {
		f.Seed, f.Seeded = *s.Seed, true
	}
	if s.Budget != "" {
		if f.Budget, err = time.ParseDuration(s.Budget); err != nil {
			return f, err
		}
	}
	if count := s.Hypotheses; count != nil {
		f.Hypotheses = &job.HypothesisCount{Total: count.Total, Unrejected: count.Unrejected}
	}
	if c := s.Coverage; c != nil {
		f.Coverage = &job.Coverage{Draws: c.Draws, Covered: c.Covered}
	}
	if c := s.Critical; c != nil {
		f.Critical = &job.CriticalValue{Value: orInfinite(c.Value), StdError: orInfinite(c.StdError), Draws: c.Draws}
	}
	if err := errors.Join(s.readUnits(&f), s.readData(&f), s.readDecisions(&f)); err != nil {
		return f, err
	}
	if s.Scope == "" {
		f.Complete()
	}
	return f, f.Check()
}

func orInfinite(x *float64) float64 {
	if x == nil {
		return math.Inf(1)
	}
	return *x
}

func (s saved) readUnits(f *view.Facts) error {
	if c := s.Certificate; c != nil {
		f.Certificate = &distinct.Certificate{Shape: c.Shape, Scale: c.Scale, Bound: c.Bound}
	}
	for k, u := range s.Units {
		if u.Estimate == nil || u.SE == nil {
			return fmt.Errorf("unit %d lacks its estimate or se", k+1)
		}
		f.Names, f.Estimates, f.SEs = append(f.Names, u.Name), append(f.Estimates, *u.Estimate), append(f.SEs, *u.SE)
		f.Rank, f.Intervals.Lower, f.Intervals.Upper = append(f.Rank, u.Rank), append(f.Intervals.Lower, u.Lower), append(f.Intervals.Upper, u.Upper)
		if s.Met != nil {
			f.Inner.Lower, f.Inner.Upper = append(f.Inner.Lower, u.InnerLower), append(f.Inner.Upper, u.InnerUpper)
		}
		if c := f.Certificate; c != nil {
			c.Own, c.Other, c.Cut = append(c.Own, orInfinite(u.Own)), append(c.Other, orInfinite(u.Other)), append(c.Cut, orInfinite(u.Cut))
		}
	}
	return nil
}

func (s saved) readData(f *view.Facts) error {
	e := s.Data
	if e == nil {
		return nil
	}
	k := slices.IndexFunc(data.Kinds(), func(kind data.Kind) bool { return kind.String() == e.Kind })
	if k < 0 {
		return fmt.Errorf("its data are of the unknown kind %q", e.Kind)
	}
	f.Data = &view.Data{
		Kind: data.Kinds()[k], Estimate: string(e.Estimate), Test: string(e.Test),
		Observations: e.Observations, Clusters: e.Clusters, Warnings: retype[string](e.Warnings),
	}
	return nil
}

func (s saved) readDecisions(f *view.Facts) error {
	d := s.Decisions
	if d == nil {
		return nil
	}
	f.Decisions.Rule = d.Rule
	switch d.Rule {
	case view.ByThreshold:
		f.Decisions.Critical = orInfinite(d.Critical)
	case view.Listed:
		n := len(s.Units)
		if len(d.Beats) != n || slices.ContainsFunc(d.Beats, func(marks string) bool { return len(marks) != n || strings.Trim(marks, "01") != "" }) {
			return fmt.Errorf("its decisions need a 0 or 1 for each pair of its %d units", n)
		}
		f.Decisions.Listed = func(i, j int) bool { return d.Beats[i][j] == '1' }
	}
	return nil
}

func skippedOf(rows []Skipped) (skipped []job.Skipped) {
	for _, s := range rows {
		skipped = append(skipped, job.Skipped{Row: s.Row, Name: string(s.Name), Reason: string(s.Reason)})
	}
	return skipped
}

func (h head) source() *job.Source {
	s := h.Source
	if s == nil {
		return nil
	}
	source := &job.Source{File: string(s.File), Sheet: string(s.Sheet), Filters: retype[string](s.Filters), By: string(s.By), Scale: string(s.Scale)}
	for _, c := range s.Columns {
		source.Columns = append(source.Columns, job.SourceColumn{Role: string(c.Role), Label: string(c.Label)})
	}
	return source
}

func (h head) options() (o view.Options) {
	if p := h.Presentation; p != nil {
		o = view.Options{Title: string(p.Title), UnitsAre: string(p.UnitsAre), Highlight: retype[string](p.Highlight), Tiers: p.Tiers, Letters: p.Letters}
	}
	if h.Top != nil {
		o.Top = h.Top.K
	}
	return o
}
