//go:build unix

package deploytest

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

const (
	module  = "github.com/rankspan/rankspan"
	version = "v0.0.1-test"
)

// wantWorkingInstall runs the main job with the programs in bin, far from the checkout.
func wantWorkingInstall(t *testing.T, bin string) {
	t.Helper()
	dir := t.TempDir()
	run := func(program string, args ...string) string {
		t.Helper()
		return output(t, command(dir, nil, filepath.Join(bin, program), args...))
	}
	for _, program := range []string{"coordinator", "worker"} {
		wantText(t, "the version", run(program, "--version"), program+" version "+version+"\n")
	}
	must(t, os.WriteFile(filepath.Join(dir, "t.csv"), []byte("name,estimate,se\nb,1,1\nc,20,1\na,0,1\n"), 0o644))
	const want = "name,estimate,se,rank,lower,upper\nb,1,1,2,1,2\nc,20,1,3,3,3\na,0,1,1,1,2\n"
	wantText(t, "submit's result", run("coordinator", "submit", "t.csv", "--format", "csv", "--plot", "t.png"), want)
	run("coordinator", "plan", "t.csv", "--algorithm", "binary", "--out", "job.plan")
	for _, index := range []string{"0", "1"} {
		run("worker", "shard", "job.plan", "--index", index, "--count", "2", "--out", "parts")
	}
	wantText(t, "merge's result", run("coordinator", "merge", "job.plan", "parts", "--format", "csv"), want)
}

// wantLiveLinks follows the manual's links to files, within dir.
func wantLiveLinks(t *testing.T, dir string) {
	t.Helper()
	pages, err := filepath.Glob(filepath.Join(dir, "docs", "*", "*.md"))
	if err != nil || len(pages) == 0 {
		t.Fatalf("the archive has no manual: %v", err)
	}
	for _, page := range append(pages, filepath.Join(dir, "README.md"), filepath.Join(dir, "examples", "README.md")) {
		for _, link := range regexp.MustCompile(`\]\(([^)#: ]+)[)#]`).FindAllStringSubmatch(readText(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s has a dead link: %v", filepath.Base(page), err)
			}
		}
	}
}

func TestInstallFromAnArchive(t *testing.T) {
	need(t, "bash", "tar", "sha256sum")
	dir, name := t.TempDir(), "rankspan_"+version+"_"+runtime.GOOS+"_"+runtime.GOARCH
	output(t, command(dir, nil, inRepo(t, "scripts/release.sh"), "-v", version, "-o", ".", runtime.GOOS+"/"+runtime.GOARCH))
	wantText(t, "the check", output(t, command(dir, []string{"LC_ALL=C"}, "sha256sum", "-c", "SHA256SUMS")), name+".tar.gz: OK\n")
	output(t, command(dir, nil, "tar", "-xzf", name+".tar.gz"))
	wantWorkingInstall(t, filepath.Join(dir, name))
	wantLiveLinks(t, filepath.Join(dir, name))
	output(t, command(filepath.Join(dir, name), nil, "./coordinator", "submit", "examples/hospitals.csv"))
	output(t, command(filepath.Join(dir, name), nil, "scripts/k8s-batch.sh", "-h"))
	if !strings.Contains(readText(t, filepath.Join(dir, name, "THIRD_PARTY_LICENSES.txt")), "==== github.com/hashicorp/raft@") {
		t.Error("the archive lacks the libraries' licences")
	}
}

func TestReleaseRefusesBadArguments(t *testing.T) {
	need(t, "bash")
	for want, args := range map[string][]string{"unknown target": {"-v", version, "linux"}, "may hold only": {"-v", "a b"}} {
		said, err := command(t.TempDir(), nil, inRepo(t, "scripts/release.sh"), append([]string{"-o", "."}, args...)...).CombinedOutput()
		if err == nil || !strings.Contains(string(said), want) {
			t.Errorf("%q: %v, %s", args, err, said)
		}
	}
}

// A local repository stands in for the module's host, and the module cache for the
// proxy. Git may use no other protocol, so nothing is asked of the real host.
func TestGoInstallFromAGitURL(t *testing.T) {
	need(t, "git")
	root, dir := testkit.Root(t), t.TempDir()
	repo, bin, config := filepath.Join(dir, "host"), filepath.Join(dir, "bin"), filepath.Join(dir, "gitconfig")
	must(t, os.WriteFile(config, []byte(
		"[user]\nname = test\nemail = test@example.invalid\n[url \"file://"+repo+"\"]\ninsteadOf = https://"+module+"\n"), 0o644))
	env := []string{"GIT_CONFIG_GLOBAL=" + config, "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file"}
	output(t, command(dir, env, "git", "init", "--bare", repo))
	for _, args := range [][]string{{"add", "--all"}, {"commit", "--message", "The work tree"}, {"tag", version}} {
		output(t, command(root, append(env, "GIT_DIR="+repo, "GIT_WORK_TREE="+root), "git", args...))
	}

	// These two fill the cache with the dependencies, checked against go.sum.
	output(t, command(root, nil, "go", "mod", "download"))
	output(t, command(root, nil, "go", "mod", "graph"))
	cache := strings.TrimSpace(output(t, command(root, nil, "go", "env", "GOMODCACHE")))
	// A cache of its own keeps the made-up version out of the real one. The flags
	// of scripts/build.sh let it reuse what that compiled.
	env = append(env, "GOPRIVATE="+module, "GONOPROXY="+module, "GOPROXY=file://"+cache+"/cache/download", "GOSUMDB=off",
		"GOMODCACHE="+filepath.Join(dir, "modules"), "GOBIN="+bin, "GOFLAGS="+os.Getenv("GOFLAGS")+" -modcacherw -trimpath", "CGO_ENABLED=0")
	output(t, command(dir, env, "go", "install", module+"/cmd/...@"+version))
	wantWorkingInstall(t, bin)
}
