package batch

import (
	"os"
	"path/filepath"
	"testing"
)

// A stored run must still merge, and this release must be able to finish it.
func TestStoredRuns(t *testing.T) {
	runs, err := filepath.Glob(filepath.Join("testdata", "v*", "*"))
	if err != nil || len(runs) == 0 {
		t.Fatalf("no stored runs: %v", err)
	}
	for _, stored := range runs {
		t.Run(stored, func(t *testing.T) {
			p, err := ReadPlan(filepath.Join(stored, "job.plan"))
			must(t, err)
			spec, table := p.Job.Spec, p.Job.Table
			if name := string(spec.Method) + "-" + string(spec.Algorithm); name != filepath.Base(stored) || spec.Alpha != 0.05 || spec.Draws != 500 || table.Len() != 24 {
				t.Fatalf("the plan reads as %+v on %d units", spec, table.Len())
			}
			wantEmbeddedResult(t, p, stored)
			for index := range 2 {
				dir := t.TempDir()
				must(t, os.CopyFS(dir, os.DirFS(stored)))
				runTasks(t, p, dir, 2, index)
				wantEmbeddedResult(t, p, dir)
			}
		})
	}
}
