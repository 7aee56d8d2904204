//go:build docker && linux

package deploytest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/dockertest"
)

func (p product) testBatch(t *testing.T) {
	k := newKubelet(t, render(t, "batch/base"), p.image)
	plan, shard, merge := k.job(t, "rankspan-plan"), k.job(t, "rankspan-shard"), k.job(t, "rankspan-merge")
	if plan.Spec.Suspend != nil || !*shard.Spec.Suspend || !*merge.Spec.Suspend {
		t.Fatal("the Jobs would not run in order")
	}
	wantExit(t, k.runJob(t, plan), 0)
	pods := podsOfJob(shard)
	// Kubernetes may run an index twice.
	for _, index := range []int{3, 0, 1, 0} {
		wantExit(t, k.run(t, pods[index]), 0)
	}
	if log := wantExit(t, k.runJob(t, merge), 2).logs["save"]; !strings.HasSuffix(log, "the indexes 2\n") {
		t.Errorf("the merge of three parts says %q", log)
	}
	wantExit(t, k.run(t, pods[2]), 0)
	want := p.embedded(t, inRepo(t, "k8s/batch/base/table.csv"), "--format", "csv")
	wantText(t, "the log", wantExit(t, k.runJob(t, merge), 0).logs["print"], want)
	wantText(t, "the saved result", readText(t, filepath.Join(k.claim("rankspan-batch"), "result")), want)
}

// SIGQUIT takes the runtime's way out of a crash, as running out of memory does.
func (p product) testCrash(t *testing.T) {
	k := newKubelet(t, render(t, "batch/base"), p.image)
	shard := k.job(t, "rankspan-shard")
	pod := podsOfJob(shard)[0]
	c := pod.Spec.Containers[0]
	c.Command, c.Args = []string{"coordinator", "serve", "--data-dir", "/work/data"}, nil
	container := k.start(t, pod, c)
	eventually(t, "the program runs", func() bool { return strings.Contains(dockertest.Try(t, "logs", container).Stderr, "serving") })
	dockertest.Docker(t, "kill", "--signal", "QUIT", container)
	if code := dockertest.Wait(t, container).Code; code == 0 || failsAtOnce(shard, code) {
		t.Errorf("a crash exits %d, which gets no retry", code)
	}
}

func (p product) testBatchScript(t *testing.T) {
	newMock := func(t *testing.T) *mockKubectl {
		return &mockKubectl{kubelet: newKubelet(t, &objects{}, p.image), ends: map[string]ended{}}
	}
	// The column's name must get past the shell, YAML and the kubelet. The table has
	// characters that YAML spoils, and it draws a warning, which must stay out of the result.
	const column = `it's $(HOME) #1: "\x"`
	dir := t.TempDir()
	table, out := filepath.Join(dir, "my $(HOME)'s table.csv"), filepath.Join(dir, "ranks.JSON")
	must(t, os.WriteFile(table, []byte("name,estimate,\"it's $(HOME) #1: \"\"\\x\"\"\",note\n"+
		"a\u0085z,0,0.1,it\u0092s\nb,5,0.1,\nc,10,0.1,\nd,15,0.1,\ne,20,0.1,\nwide,12,30,\n"), 0o644))

	t.Run("Result", func(t *testing.T) {
		m := newMock(t)
		m.plainDriver = true
		got := m.runScript(t, "-c", "3", "-p", "2", "-i", "team/rankspan:v1", "-o", out, "-k", inRepo(t, "k8s/batch/overlays/single-node"),
			table, "--se", column, "--algorithm", "binary")
		if got.Code != 0 || !m.deleted || !strings.Contains(got.Stderr, "warning:") {
			t.Fatalf("%+v; cleaned up: %t", got, m.deleted)
		}
		wantText(t, "the result", readText(t, out), p.embedded(t, table, "--se", column, "--algorithm", "binary", "--format", "json"))
		for _, pod := range m.pods() {
			for _, c := range containers(pod) {
				wantText(t, "the image", c.Image, "team/rankspan:v1")
			}
		}
	})
	t.Run("Defaults", func(t *testing.T) {
		hospitals := inRepo(t, "examples/hospitals.csv")
		got := newMock(t).runScript(t, hospitals)
		wantText(t, "after "+got.Stderr+" the result", got.Stdout, p.embedded(t, hospitals))
	})
	t.Run("ASecondFile", func(t *testing.T) {
		varieties, flags := inRepo(t, "examples/varieties.csv"), []string{"--covariance", inRepo(t, "examples/varieties-covariance.csv"), "--method", "stepdown"}
		got := newMock(t).runScript(t, append([]string{"-c", "2", "-f", "json", varieties}, flags...)...)
		wantText(t, "after "+got.Stderr+" the result", got.Stdout, p.embedded(t, varieties, append(flags, "--format", "json")...))
	})
	t.Run("OtherFormats", func(t *testing.T) {
		for _, format := range []string{"html", "markdown", "latex"} {
			got := newMock(t).runScript(t, "-c", "1", "-f", format, table, "--se", column)
			wantText(t, "after "+got.Stderr+" the result", got.Stdout, p.embedded(t, table, "--se", column, "--format", format))
		}
	})
	t.Run("AClaimThatIgnoresFSGroup", func(t *testing.T) {
		m := newMock(t)
		m.plainDriver = true
		if got := m.runScript(t, table, "--se", column); got.Code != 1 || !strings.Contains(got.Stderr, "may ignore fsGroup") {
			t.Errorf("%+v", got)
		}
	})
	t.Run("Failures", func(t *testing.T) {
		large := filepath.Join(dir, "large.csv")
		must(t, os.WriteFile(large, make([]byte, 1<<20+1), 0o644))
		for _, c := range []struct {
			args []string
			code int
			says string
		}{
			{[]string{table, "--alpha", "7"}, 1, "alpha must be between"},
			{[]string{"-c", "1", table, "--se", column}, 1, "does not hold the whole result"},
			{[]string{large}, 2, "1 MiB"},
			{[]string{"-c", "0", table}, 2, "take a number"},
			{[]string{"-o", table, table}, 2, "would overwrite"},
			{[]string{"-o", filepath.Join(dir, "absent", "r.csv"), table}, 2, "cannot write"},
			{[]string{table, "--format=csv"}, 2, "give -o or -f"},
			{[]string{"absent.csv"}, 2, "cannot read"},
			{[]string{table, "--covariance=absent.csv"}, 2, "cannot read the covariance"},
			{[]string{"-o", filepath.Join(dir, "r.xlsx"), table}, 2, "only text"},
			{[]string{table, "--by=note"}, 2, "other than table"},
			{[]string{table, "--se", "a\u0085b"}, 2, "control character"},
		} {
			m := newMock(t)
			m.rotated = true
			got := m.runScript(t, c.args...)
			kept := strings.Contains(got.Stderr, "objects remain")
			if got.Code != c.code || !strings.Contains(got.Stderr, c.says) || got.Stdout != "" || m.deleted || kept != (len(m.jobs) > 0) {
				t.Errorf("%q: %+v", c.args, got)
			}
		}
	})
}
