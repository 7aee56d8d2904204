//go:build unix

package releasetest

import (
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/netkit"
)

func TestHalfDoneBatchRunsFinish(t *testing.T) {
	eachRelease(t, func(t *testing.T, old, current version) {
		check := func(flags, file string) {
			t.Run(flags, func(t *testing.T) {
				dir := t.TempDir()
				plan := filepath.Join(dir, "job.plan")
				old.coordinator(t, words("plan "+flags, file, "--out", plan)...)
				for index, v := range []version{old, current, current, old} {
					v.start(t, "worker", "shard", plan, "--count", "4", "--index", strconv.Itoa(index), "--out", dir).output()
				}
				keeps(t, old.coordinator(t, words("submit --format json "+flags, file)...), current.coordinator(t, "merge", plan, dir, "--format", "json"))
			})
		}
		small := table(t, 17, 5, true)
		for _, method := range methods {
			check(method, small)
		}
		check("--algorithm binary", table(t, 42, 3, false))
		check("--method stepdown --draws 600", table(t, 20_000, 3, false))
	})
}

func TestDataDirectoriesAndBackupsOpen(t *testing.T) {
	eachRelease(t, func(t *testing.T, old, current version) {
		small := table(t, 17, 5, true)
		jobs := map[string][]string{
			"done":    words("submit --method stepdown", small),
			"half":    words("simulate --method ordered --draws 20000", table(t, 60, 3, false)),
			"waiting": words("submit --algorithm binary", small),
		}
		submit := func(v version, addr, id string, more ...string) string {
			return v.coordinator(t, slices.Concat(jobs[id], []string{"--addr", addr, "--job-id", id, "--format", "json"}, more)...)
		}

		dir, backup := t.TempDir(), filepath.Join(t.TempDir(), "jobs.backup")
		node, addr := old.serve(t, dir)
		worker := old.start(t, "worker", "run", "--addr", addr, "--threads", "1")
		submit(old, addr, "done")
		submit(old, addr, "half", "--detach")
		netkit.Eventually(t, "some progress", func() bool { return old.jobs(t, addr)[1].Done > 0 })
		worker.stop()
		submit(old, addr, "waiting", "--detach")
		left := old.jobs(t, addr)
		if left[1].State != "running" {
			t.Fatalf("the job is not half done: %+v", left[1])
		}
		old.coordinator(t, "backup", backup, "--addr", addr)
		node.stop()

		want := map[string]string{}
		for id, args := range jobs {
			want[id] = old.coordinator(t, append(slices.Clone(args), "--format", "json")...)
		}
		finish := func(addr string) {
			for k, j := range current.jobs(t, addr) {
				if j.ID != left[k].ID || j.State != left[k].State || j.Done < left[k].Done {
					t.Fatalf("the release left %+v, which opens as %+v", left[k], j)
				}
			}
			worker := current.start(t, "worker", "run", "--addr", addr)
			for id := range jobs {
				keeps(t, want[id], current.coordinator(t, "result", id, "--wait", "--addr", addr, "--format", "json"))
				// The id still names the job: to ask again is no clash, and makes no second one.
				keeps(t, want[id], submit(current, addr, id))
			}
			if found := current.jobs(t, addr); len(found) != len(jobs) {
				t.Fatalf("the jobs are %+v", found)
			}
			worker.stop()
		}
		_, addr = current.serve(t, dir)
		finish(addr)
		_, addr = current.serve(t, t.TempDir())
		current.coordinator(t, "restore", backup, "--addr", addr)
		finish(addr)
	})
}
