package batch

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
)

// Merge turns the parts in some folders into the job's result. It needs every part of
// one run, and refuses if any file that is named as a part is not one of this plan.
func (p *Plan) Merge(ctx context.Context, dirs ...string) (*job.Result, error) {
	paths, err := partsIn(dirs)
	if err != nil {
		return nil, err
	}
	m := merger{runs: map[int]run{}}
	for _, path := range paths {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		found, err := p.readPart(path)
		switch {
		case fault.IsInvalid(err):
			m.reject(path, err)
		case err != nil:
			return nil, err
		default:
			if err := m.add(path, found); err != nil {
				return nil, err
			}
		}
	}
	count := m.nearest()
	if count == 0 || len(m.runs[count]) < count || len(m.rejected) > 0 {
		return nil, m.refusal(count, dirs)
	}
	result, err := p.Job.Result(ctx, m.fold(count), runtime.GOMAXPROCS(0))
	return result, fault.Invalid(err)
}

// partsIn leaves out hidden files, such as the ._ files that macOS adds.
func partsIn(dirs []string) ([]string, error) {
	var paths []string
	for _, dir := range dirs {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, lasting(err)
		}
		for _, entry := range entries {
			if name := entry.Name(); filepath.Ext(name) == partExtension && !strings.HasPrefix(name, ".") {
				paths = append(paths, filepath.Join(dir, name))
			}
		}
	}
	return paths, nil
}

// merger gathers parts. Bounds hold whichever run found them. Counts do not: runs
// with different numbers of tasks overlap, so one run alone supplies them.
type merger struct {
	bounds   job.Fold
	runs     map[int]run // by their number of tasks
	rejected []rejection
}

// run holds the first part of each index.
type run map[int]tally

// tally is a part without its bounds.
type tally struct {
	path string
	job.Fold
}

func (m *merger) run(count int) run {
	if m.runs[count] == nil {
		m.runs[count] = run{}
	}
	return m.runs[count]
}

func (m *merger) add(path string, found part) error {
	f := found.fold
	m.bounds.Add(job.Report{Partial: job.Partial{Inner: f.Inner, Outer: f.Outer}})
	r := m.run(found.Count)
	first, repeated := r[found.Index]
	if !repeated {
		r[found.Index] = tally{path, job.Fold{Done: f.Done, Partial: f.Tallies()}}
	} else if slices.Equal(first.Done, f.Done) && !slices.Equal(first.Counts, f.Counts) {
		return fault.Invalidf("%q and %q disagree about the same work: remove both, and rerun index %d with --count %d",
			first.path, path, found.Index, found.Count)
	}
	return nil
}

// nearest is the count of the run that has the largest share of its parts, or 0 if there is none.
func (m *merger) nearest() int {
	counts := slices.Sorted(maps.Keys(m.runs))
	if len(counts) == 0 {
		return 0
	}
	return slices.MaxFunc(counts, func(a, b int) int {
		return cmp.Compare(int64(len(m.runs[a]))*int64(b), int64(len(m.runs[b]))*int64(a))
	})
}

// fold merges a run that has all its parts.
func (m *merger) fold(count int) *job.Fold {
	var reports []job.Report
	for _, t := range m.runs[count] {
		// A part's counts are the sum over its ranges, so the first carries them all.
		carried := t.Partial
		for _, done := range t.Done {
			reports = append(reports, job.Report{Done: done, Partial: carried})
			carried = job.Partial{}
		}
	}
	// In order, each range joins the last, and the set stays small.
	slices.SortFunc(reports, func(a, b job.Report) int { return cmp.Compare(a.Done.Start, b.Done.Start) })
	fold := m.bounds.Clone()
	for _, report := range reports {
		fold.Add(report)
	}
	return fold
}
