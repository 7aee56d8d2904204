//go:build docker && linux

package deploytest

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/labels"

	"github.com/rankspan/rankspan/internal/testing/dockertest"
)

const mockAddress = "MOCK_KUBECTL_ADDRESS"

// TestMain makes this program the mock of kubectl when it is called by that name.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) != "kubectl" {
		os.Exit(m.Run())
	}
	var reply string
	conn, err := net.Dial("tcp", os.Getenv(mockAddress))
	if err != nil || gob.NewEncoder(conn).Encode(os.Args[1:]) != nil || gob.NewDecoder(conn).Decode(&reply) != nil {
		os.Exit(1)
	}
	fmt.Print(reply)
}

// mockKubectl answers the calls that the batch script makes, in the namespace "ranks".
// A Job runs when it is resumed.
type mockKubectl struct {
	*kubelet
	ends    map[string]ended // by Job
	deleted bool
	rotated bool // logs have lost their first line
}

// runScript runs the batch script with the mock first in its PATH.
func (m *mockKubectl) runScript(t *testing.T, args ...string) dockertest.Output {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	bin := t.TempDir()
	must(t, os.Symlink(self, filepath.Join(bin, "kubectl")))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer func() { _ = listener.Close() }()

	env := []string{"PATH=" + bin + ":" + os.Getenv("PATH"), mockAddress + "=" + listener.Addr().String()}
	script := command("", env, inRepo(t, "scripts/k8s-batch.sh"), append([]string{"-n", "ranks"}, args...)...)
	var stdout, stderr bytes.Buffer
	script.Stdout, script.Stderr = &stdout, &stderr
	must(t, script.Start())
	defer func() { _ = script.Process.Kill() }() // in case the mock fails the test
	go func() {
		_ = script.Wait() // the exit code is read below
		_ = listener.Close()
	}()
	for {
		conn, err := listener.Accept()
		if err != nil {
			return dockertest.Output{Stdout: stdout.String(), Stderr: stderr.String(), Code: script.ProcessState.ExitCode()}
		}
		m.serve(t, conn)
	}
}

func (m *mockKubectl) serve(t *testing.T, conn net.Conn) {
	defer func() { _ = conn.Close() }()
	var args []string
	must(t, gob.NewDecoder(conn).Decode(&args))
	must(t, gob.NewEncoder(conn).Encode(m.answer(t, strings.Join(args, " "))))
}

func (m *mockKubectl) answer(t *testing.T, call string) string {
	var arg []string
	// is matches the whole call to a pattern in which * stands for an argument.
	is := func(pattern string) bool {
		arg = regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, "(.+)") + "$").FindStringSubmatch(call)
		return arg != nil
	}
	const ns, ofJob = "--namespace=ranks ", "--selector=batch.kubernetes.io/job-name=*"
	switch {
	case is("kustomize *"):
		text, err := kustomize(t, arg[1]).AsYaml()
		must(t, err)
		return string(text)
	case is(ns + "create --filename=*"):
		m.create(t, arg[1])
	case is(ns + `patch job * --type=merge --patch={"spec":{"suspend":false}}`):
		m.ends[arg[1]] = m.runJob(t, m.job(t, arg[1]))
	case is(ns + `get job * --output=jsonpath={.status.conditions[?(@.status=="True")].type}`):
		if m.ends[arg[1]].code != 0 {
			return "FailureTarget Failed"
		}
		return "SuccessCriteriaMet Complete"
	case is(ns + "get pods " + ofJob + " --field-selector=status.phase=Succeeded --output=jsonpath={.items[0].metadata.name}"):
		return arg[1] + "-0"
	case is(ns + "logs *-0 --container=*"):
		log := m.ends[arg[1]].logs[arg[2]]
		if m.rotated {
			_, log, _ = strings.Cut(log, "\n")
		}
		return log
	case is(ns + "logs " + ofJob + " --all-containers --ignore-errors --tail=20"):
		return fmt.Sprintln(m.ends[arg[1]].logs)
	case is(ns + "delete jobs,secrets,persistentvolumeclaims,networkpolicies --selector=* --wait=false"):
		selector, err := labels.Parse(arg[1])
		must(t, err)
		all := []labels.Set{m.jobs[0].Labels, m.jobs[1].Labels, m.jobs[2].Labels, m.secrets[0].Labels, m.claims[0].Labels, m.policies[0].Labels}
		m.deleted = !slices.ContainsFunc(all, func(set labels.Set) bool { return !selector.Matches(set) })
	default:
		t.Fatalf("the mock does not know: kubectl %s", call)
	}
	return ""
}

func (m *mockKubectl) create(t *testing.T, path string) {
	m.add(t, asPrinted(t, []byte(readText(t, path))))
	for _, pod := range m.pods() {
		if verdict := restricted(t, pod); !verdict.Allowed {
			t.Fatalf("%s: %s", pod.Name, verdict.ForbiddenDetail())
		}
		for _, v := range pod.Spec.Volumes {
			if claim := v.PersistentVolumeClaim; claim != nil && !m.hasClaim(pod, claim.ClaimName) {
				t.Fatalf("%s: there is no claim %s", pod.Name, claim.ClaimName)
			}
		}
	}
}
