// Package report writes a result as a table, CSV or JSON, and words what every
// format says about it. The same result always gives the same bytes.
package report

import (
	"io"

	"github.com/rankspan/rankspan/internal/job"
)

// HasInner reports whether the result has inner intervals beside its outer ones.
func HasInner(r *job.Result) bool { return r.Inner.Len() > 0 }

// ByRank lists the rows by rank, and ties in input order.
func ByRank(r *job.Result) []int {
	// Ranks are 1 to n, so a counting sort does it.
	next := make([]int32, len(r.Rank)+2)
	for _, rank := range r.Rank {
		next[rank+1]++
	}
	for rank := 1; rank < len(next); rank++ {
		next[rank] += next[rank-1]
	}
	rows := make([]int, len(r.Rank))
	for row, rank := range r.Rank {
		rows[next[rank]] = row
		next[rank]++
	}
	return rows
}

// writeRows writes what add appends for each of n rows, in large pieces.
func writeRows(w io.Writer, n int, add func(b []byte, k int) []byte) error {
	const piece = 64 << 10
	var b []byte
	for k := range n {
		if b = add(b, k); len(b) >= piece || k == n-1 {
			if _, err := w.Write(b); err != nil {
				return err
			}
			b = b[:0]
		}
	}
	return nil
}
