package view

import (
	"time"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data"
	"github.com/rankspan/rankspan/internal/method/distinct"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Record is what a job found.
type Record struct {
	Grouped  bool
	Rankings []Facts       // one, unless it is grouped
	Source   *job.Source   // nil if it is not known
	Skipped  []job.Skipped // rows that belong to no group
}

// Promise says how far a method keeps its level on some data.
type Promise string

// The promises.
const (
	Proved      Promise = "proved"
	Approximate Promise = "approximate"
	NoPromise   Promise = "none"
)

// Facts is what a job found about one table or group.
type Facts struct {
	Group string
	Request
	N int // the units ranked; fewer are reported if Only names them

	// By row.
	Names          []string
	Estimates, SEs []float64
	Rank           []int32
	Intervals      merge.Bounds
	Inner          merge.Bounds // empty unless the method works from both sides

	Skipped     []job.Skipped
	Exact       bool
	Promise     Promise
	Assumptions []string
	Data        *Data      // nil for independent estimates with known se
	Fallback    job.Method // the method that ran in place of the one asked for, if any
	Unchecked   bool       // the coverage check applies, but was too costly to run unasked
	Seeded      bool       // something depends on the seed
	Decisions   Decisions

	Hypotheses  *job.HypothesisCount
	Coverage    *job.Coverage
	Critical    *job.CriticalValue
	Certificate *distinct.Certificate
}

// Request is the part of a job's spec that a reader needs.
type Request struct {
	Method     job.Method
	Algorithm  job.Algorithm
	Alpha      float64
	Descending bool
	Seed       uint64
	Budget     time.Duration
	Unadjusted bool
	Marginal   bool
	Only       []string
	Side       job.Side
}

// Data sums up evidence other than independent estimates with known se.
type Data struct {
	Kind                   data.Kind
	Estimate, Test         string // what an estimate is, and how a pair is tested
	Observations, Clusters int64
	Warnings               []string // whole sentences
}

// Len is the number of rows.
func (f *Facts) Len() int { return len(f.Names) }

// Guaranteed reports whether the joint coverage is proved.
func (f *Facts) Guaranteed() bool { return f.Promise == Proved && !f.Marginal }

// HasInner reports whether there are inner intervals, which CSV and JSON always give.
func (f *Facts) HasInner() bool { return f.Inner.Len() > 0 }

// Twofold reports whether a reader is shown inner and outer intervals. An exact result has one.
func (f *Facts) Twofold() bool { return f.HasInner() && !f.Exact }

// Met is the number of rows whose inner and outer intervals are the same.
func (f *Facts) Met() int { return (&job.Result{Intervals: f.Intervals, Inner: f.Inner}).Met() }

// ByRank lists the rows by rank, and ties in input order.
func (f *Facts) ByRank() []int {
	// Ranks are 1 to N, so a counting sort does it.
	next := make([]int32, f.N+2)
	for _, rank := range f.Rank {
		next[rank+1]++
	}
	for rank := 1; rank < len(next); rank++ {
		next[rank] += next[rank-1]
	}
	rows := make([]int, len(f.Rank))
	for row, rank := range f.Rank {
		rows[next[rank]] = row
		next[rank]++
	}
	return rows
}

func (r Record) outline() (o Outline) {
	for _, f := range r.Rankings {
		o.add(f.Names, f.N, f.Marginal)
	}
	return o
}
