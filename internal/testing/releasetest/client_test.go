//go:build unix

package releasetest

import (
	"path/filepath"
	"testing"
)

func TestReleasedClientsWork(t *testing.T) {
	eachRelease(t, func(t *testing.T, old, current version) {
		_, addr := current.serve(t, t.TempDir())
		small, backup := table(t, 17, 5, true), filepath.Join(t.TempDir(), "jobs.backup")
		old.coordinator(t, "submit", small, "--addr", addr, "--job-id", "unwanted", "--detach")
		old.coordinator(t, "cancel", "unwanted", "--addr", addr)
		old.coordinator(t, "backup", backup, "--addr", addr)
		old.coordinator(t, "delete", "unwanted", "--addr", addr)
		old.coordinator(t, "restore", backup, "--addr", addr)
		if jobs := old.jobs(t, addr); len(jobs) != 1 || jobs[0].State != "cancelled" {
			t.Fatalf("the jobs are %+v", jobs)
		}

		current.start(t, "worker", "run", "--addr", addr)
		commands := [][]string{
			words("test", small, "u1<u2=u3<u4"), words("simulate --draws 40", small),
			words("submit --method stepdown --draws 600", table(t, 20_000, 3, false)),
		}
		for _, method := range methods {
			commands = append(commands, words("submit "+method, small))
		}
		for _, args := range commands {
			args = append(args, "--format", "json")
			same(t, old.coordinator(t, args...), old.coordinator(t, append(args, "--addr", addr)...))
		}

		current.coordinator(t, "submit", small, "--addr", addr, "--job-id", "newer")
		same(t, old.coordinator(t, "submit", small, "--format", "csv"), old.coordinator(t, "result", "newer", "--addr", addr, "--format", "csv"))
	})
}
