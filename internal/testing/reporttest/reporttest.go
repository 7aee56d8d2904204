// Package reporttest builds results, by hand or by running a job, for the tests of the packages that show them.
package reporttest

import (
	"errors"
	"fmt"

	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Ladder is a result of method ordered on n units, named "unit 1" and on. The
// estimates fall down the table, and each interval reaches two ranks either way.
func Ladder(n int) *job.Result {
	r := &job.Result{Spec: job.DefaultSpec(), Exact: true}
	for row := range n {
		r.Table.Names = append(r.Table.Names, fmt.Sprint("unit ", row+1))
		r.Table.Estimates = append(r.Table.Estimates, float64(n-row)*1.25)
		r.Table.SEs = append(r.Table.SEs, 0.5)
		r.Rank = append(r.Rank, int32(n-row))
	}
	r.Intervals = around(r.Rank, 2)
	return r
}

// Bracketed is Ladder by a method with inner intervals, which reach one rank either way.
func Bracketed(n int, m job.Method) *job.Result {
	r := Ladder(n)
	r.Spec.Method, r.Inner = m, around(r.Rank, 1)
	r.Exact = r.Met() == n
	return r
}

func around(ranks []int32, reach int32) (b merge.Bounds) {
	for _, rank := range ranks {
		b.Lower = append(b.Lower, max(rank-reach, 1))
		b.Upper = append(b.Upper, min(rank+reach, int32(len(ranks))))
	}
	return b
}

// Awkward is a bracket whose names try to be more than text, with a skipped row and a top.
func Awkward() *job.Result {
	names := []string{
		`</script><script>window.hacked=1</script>`, `<img src=x onerror="window.hacked=1">`, `</text></svg><!--<script>`,
		"=1+1", "a\x1b[31m\u009b\u202e\nb\uffff", `"Zürich", A&E`, "東京大学", "Москва", "القاهرة", "",
	}
	r := Bracketed(len(names), job.Bracket)
	r.Spec.Top, r.Table.Names = 3, names
	r.Table.Skipped = []job.Skipped{{Row: 4, Name: names[1], Reason: "no estimate\x1b"}}
	return r
}

// Shown is a result as a document, with at most one set of options. They must suit it.
func Shown(r *job.Result, options ...view.Options) *view.Document {
	d, err := view.New(view.RecordOf(r), append(options, view.Options{Top: r.Spec.Top})[0], "v1.2.3")
	if err != nil {
		panic(err)
	}
	return d
}

// Grouped is results as the groups of one, by the column year: 2001, 2002 and on.
func Grouped(groups ...*job.Result) *job.Result {
	r := &job.Result{Spec: groups[0].Spec, Table: job.Table{Source: &job.Source{File: "years.csv", By: "year"}}, Groups: groups}
	for k, group := range groups {
		r.Table.Groups = append(r.Table.Groups, job.Group{Name: fmt.Sprint(2001 + k), Table: group.Table})
	}
	return r
}

// Full is a writer that fails after taking Room bytes.
type Full struct{ Room int }

func (f *Full) Write(b []byte) (int, error) {
	n := min(len(b), f.Room)
	if f.Room -= n; n < len(b) {
		return n, errors.New("no space left")
	}
	return n, nil
}
