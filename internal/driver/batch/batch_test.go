package batch

import (
	"context"
	"crypto/sha256"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/encoding/protowire"
	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
	"github.com/rankspan/rankspan/internal/testing/testkit"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantRefusal(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !fault.IsInvalid(err) || !strings.Contains(err.Error()+"\n", phrase) {
			t.Fatalf("error %v; want a refusal with %q", err, phrase)
		}
	}
}

// planIn stores a job in dir, and reads it back.
func planIn(t rapid.TB, dir string, table testkit.Table, change func(*job.Spec)) *Plan {
	t.Helper()
	spec := job.DefaultSpec()
	spec.CoverageDraws, spec.Draws = 0, 300
	change(&spec)
	made, err := job.NewPlan(spec, job.Table{Names: table.Names, Estimates: table.Estimates, SEs: table.SEs})
	must(t, err)
	path := filepath.Join(dir, "job.plan")
	must(t, WritePlan(path, made))
	p, err := ReadPlan(path)
	must(t, err)
	return p
}

func counting(s *job.Spec) { s.Algorithm, s.CoverageDraws = job.Binary, 7 }

// countingJob moves to a new folder, and plans there a job that has counts.
func countingJob(t *testing.T) *Plan {
	t.Chdir(t.TempDir())
	return planIn(t, ".", testkit.Uniform(22, 30, 1), counting)
}

// runTasks runs the given indexes of a run, or all of them.
func runTasks(t rapid.TB, p *Plan, dir string, count int, indexes ...int) {
	t.Helper()
	for index := range count {
		if len(indexes) == 0 || slices.Contains(indexes, index) {
			_, err := p.Run(context.Background(), Task{index, count}, dir, embedded.Options{Threads: 1 + index%2})
			must(t, err)
		}
	}
}

func wantEmbeddedResult(t rapid.TB, p *Plan, dirs ...string) *job.Result {
	t.Helper()
	want, err := embedded.Run(context.Background(), p.Job, embedded.Options{})
	must(t, err)
	got, err := p.Merge(context.Background(), dirs...)
	must(t, err)
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("merged %+v\nembedded %+v", got, want)
	}
	return got
}

func mergeError(t *testing.T, p *Plan) error {
	_, err := p.Merge(t.Context(), ".")
	return err
}

func TestEveryMethodGivesTheEmbeddedResult(t *testing.T) {
	for name, change := range map[string]func(*job.Spec){
		"auto":     func(s *job.Spec) { s.CoverageDraws = 5 },
		"binary":   counting,
		"levels":   func(s *job.Spec) { s.Algorithm = job.Levels },
		"blocks":   func(s *job.Spec) { s.Algorithm = job.Blocks },
		"bracket":  func(s *job.Spec) { s.Method, s.CoverageDraws = job.Bracket, 5 },
		"tukey":    func(s *job.Spec) { s.Method = job.Tukey },
		"stepdown": func(s *job.Spec) { s.Method, s.Descending = job.Stepdown, true },
		"full":     func(s *job.Spec) { s.Method = job.Full },
		"study": func(s *job.Spec) {
			s.Method, s.Study = job.Simulate, &job.Study{Methods: []job.Method{job.Ordered, job.Bracket}, Tables: 9}
		},
		"test": func(s *job.Spec) {
			s.Method, s.Hypothesis = job.Test, &hypothesis.Hypothesis{Blocks: [][]int{{0}, {1}}}
		},
	} {
		t.Run(name, func(t *testing.T) {
			newDir := t.TempDir
			testkit.Check(t, 12, func(t *rapid.T) {
				dir := newDir()
				p := planIn(t, dir, testkit.Tables(2, 22).Draw(t, "table"), change)
				runTasks(t, p, dir, rapid.SampledFrom([]int{3, 1, 2, 7}).Draw(t, "count"))
				wantEmbeddedResult(t, p, dir)
			})
		})
	}
}

func TestRepeatsAndOtherRunsAreNotCounted(t *testing.T) {
	p := countingJob(t)
	runTasks(t, p, ".", 4, 0, 1)
	runTasks(t, p, ".", 2, 1)
	runTasks(t, p, ".", 3, 0, 2)
	wantRefusal(t, mergeError(t, p), "different --count", "have 2-4\n", "rerun with --count 3 the indexes 1\n")
	runTasks(t, p, "again", 3)
	wantEmbeddedResult(t, p, ".", "again", ".")
	runTasks(t, p, ".", 2)
	wantEmbeddedResult(t, p, ".", "again")
}

func TestBadPartsAreNamedAndARerunMendsThem(t *testing.T) {
	p := countingJob(t)
	wantRefusal(t, mergeError(t, p), "no .part files")
	runTasks(t, p, ".", 6, 0, 2, 5)
	must(t, os.Truncate("2-of-6.part", 40))
	other := planIn(t, t.TempDir(), testkit.Uniform(22, 30, 2), counting)
	runTasks(t, other, ".", 6, 3)
	wantRefusal(t, mergeError(t, p), `"2-of-6.part" is truncated or damaged`+"\n", `"3-of-6.part" belongs to another plan`+"\n",
		"missing: 4 of 6", "rerun with --count 6 the indexes 1-4\n")
	runTasks(t, p, ".", 6, 1, 2, 3, 4)
	wantEmbeddedResult(t, p, ".")

	runTasks(t, other, ".", 2, 0)
	wantRefusal(t, mergeError(t, p), `"0-of-2.part" belongs to another plan; remove it`)
	runTasks(t, other, ".", 12)
	wantRefusal(t, mergeError(t, p), "and 3 more files")
}

func TestAPartIsKnownByItsContentNotItsName(t *testing.T) {
	p := countingJob(t)
	runTasks(t, p, ".", 2, 0)
	must(t, os.Link("0-of-2.part", "1-of-2.part"))
	wantRefusal(t, mergeError(t, p), "the indexes 1\n")
}

func TestUnsoundPartsAreRefused(t *testing.T) {
	p := countingJob(t)
	runTasks(t, p, ".", 2)
	for _, c := range []struct {
		want   string
		change func(*pb.Part)
	}{
		{"not that of index 1", func(m *pb.Part) { m.Index = 1 }},
		{"not that of index 0", func(m *pb.Part) { m.Fold.Done = m.Fold.Done[1:] }},
		{"count must be", func(m *pb.Part) { m.Count = 0 }},
		{"is unsound", func(m *pb.Part) { m.Fold.Partial.Inner.Upper[0] = 99 }},
		{"disagree", func(m *pb.Part) { m.Fold.Partial.Counts[0]++ }},
	} {
		var m pb.Part
		_, err := partKind.read("0-of-2.part", &m)
		must(t, err)
		c.change(&m)
		must(t, partKind.write("changed.part", &m))
		wantRefusal(t, mergeError(t, p), c.want)
	}
}

func TestEveryTruncationAndChangedByteIsFound(t *testing.T) {
	content, err := planKind.seal(wire.FromPlan(countingJob(t).Job))
	must(t, err)
	for k := range content {
		_, err := planKind.unseal(content[:k], &pb.Plan{})
		wantRefusal(t, err, "truncated")
		changed := slices.Clone(content)
		changed[k] ^= 1
		_, err = planKind.unseal(changed, &pb.Plan{})
		wantRefusal(t, err, "is ")
	}
}

func TestALaterReleasesPlanIsRefused(t *testing.T) {
	m := wire.FromPlan(countingJob(t).Job)
	m.Spec.ProtoReflect().SetUnknown(protowire.AppendVarint(protowire.AppendTag(nil, 999, protowire.VarintType), 1))
	must(t, planKind.write("job.plan", m))
	_, err := ReadPlan("job.plan")
	wantRefusal(t, err, "does not know: upgrade")

	later := []byte("rankspan plan 2\n")
	sum := sha256.Sum256(later)
	_, err = planKind.unseal(append(later, sum[:]...), m)
	wantRefusal(t, err, `version "2"`)
}

func TestAnInterruptedTaskWritesNothing(t *testing.T) {
	p := countingJob(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	_, err := p.Run(ctx, Task{0, 2}, "parts", embedded.Options{OnProgress: func(job.Progress) { interrupt() }})
	if files, _ := os.ReadDir("parts"); !errors.Is(err, context.Canceled) || fault.IsInvalid(err) || len(files) > 0 {
		t.Errorf("error %v, files %v", err, files)
	}
}

func TestProgressIsOfTheTasksShare(t *testing.T) {
	var last job.Progress
	_, err := countingJob(t).Run(t.Context(), Task{0, 2}, ".", embedded.Options{OnProgress: func(p job.Progress) { last = p }})
	must(t, err)
	if last.Done != 1<<20 || last.Total != 1<<20 {
		t.Errorf("the last progress is %+v, want half of 2^21 hypotheses", last)
	}
}

func TestABudgetGivesBoundsAroundTheAnswer(t *testing.T) {
	t.Chdir(t.TempDir())
	table := testkit.Uniform(20, 20, 1)
	exact, err := embedded.Run(t.Context(), planIn(t, ".", table, func(s *job.Spec) { s.Method = job.Full }).Job, embedded.Options{})
	must(t, err)
	for _, budget := range []time.Duration{time.Nanosecond, time.Millisecond, time.Hour} {
		p := planIn(t, ".", table, func(s *job.Spec) { s.Method, s.Budget = job.Full, budget })
		runTasks(t, p, budget.String(), 3, 0, 1)
		_, err := p.Merge(t.Context(), budget.String())
		wantRefusal(t, err, "the indexes 2\n")
		runTasks(t, p, budget.String(), 3, 2)
		got, err := p.Merge(t.Context(), budget.String())
		must(t, err)
		if !got.Intervals.Contains(exact.Intervals) || !exact.Intervals.Contains(got.Inner) || budget == time.Hour && !got.Exact {
			t.Errorf("budget %v: %v to %v, around %v", budget, got.Inner, got.Intervals, exact.Intervals)
		}
	}
}
