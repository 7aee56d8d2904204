//go:build linux

package clustertest

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/netkit"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// slurmConfig describes one node that claims 32 CPUs. Its arguments are the folder and two ports.
const slurmConfig = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]s
SlurmdPort=%[3]s
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=%[1]s/munge.socket,cred_expire=10
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MessageTimeout=60
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=32
PartitionName=all Nodes=localhost Default=YES State=UP
`

// slurmDaemons is the first process of a namespace, so that every daemon and task ends
// with it, when the test closes its standard input. The daemons listen on their host's name.
const slurmDaemons = `set -e
hostname localhost
munged --foreground --force --socket=munge.socket --key-file=munge.key --pid-file=munge.pid --seed-file=munge.seed &
until [ -S munge.socket ]; do kill -0 $!; sleep 0.1; done
slurmctld -D &
slurmd -D &
read -r never`

// slurm is a Slurm of the test's own, and a folder from which a user submits to it.
type slurm struct {
	t    *testing.T
	home string
	env  []string
}

func startSlurm(t *testing.T) *slurm {
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch", "unshare"} {
		if _, err := exec.LookPath(program); err != nil {
			testkit.Missing(t, "Slurm's "+program)
		}
	}
	namespace := []string{"--uts", "--pid", "--fork", "--mount-proc", "--kill-child"}
	if os.Getuid() != 0 || exec.Command("unshare", append(namespace, "true")...).Run() != nil {
		testkit.Missing(t, "root, to give Slurm a namespace")
	}
	dir, home := t.TempDir(), t.TempDir()
	port := func() string {
		_, port, err := net.SplitHostPort(netkit.FreeAddress(t))
		must(t, err)
		return port
	}
	config := filepath.Join(dir, "slurm.conf")
	must(t, os.WriteFile(config, fmt.Appendf(nil, slurmConfig, dir, port(), port()), 0o644))
	must(t, os.WriteFile(filepath.Join(dir, "munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	s := &slurm{t, home, []string{"SLURM_CONF=" + config, "PATH=" + home + "/bin:" + os.Getenv("PATH"), "GORACE=atexit_sleep_ms=0"}}

	cmd := exec.Command("unshare", append(namespace, "sh", "-c", slurmDaemons)...)
	cmd.Dir, cmd.Env = dir, s.env
	daemons := launch(t, cmd)
	daemons.awaitLog("Running as primary controller")
	netkit.Eventually(t, "Slurm's node", func() bool { return s.run("sinfo --noheader --format=%t") == "idle" })
	return s
}

// run returns what a script prints. The script must succeed.
func (s *slurm) run(script string) string {
	s.t.Helper()
	cmd := exec.Command("bash", "-ec", script)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stderr = s.home, s.env, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("%s: %v\n%s", script, err, &stderr)
	}
	return strings.TrimSpace(string(stdout))
}

func (s *slurm) awaitEmptyQueue() {
	s.t.Helper()
	s.run(`for try in $(seq 600); do [ -n "$(squeue --noheader)" ] || exit 0; sleep 0.5; done; squeue >&2; exit 1`)
}

// unluckyWorker is the worker, but two tasks first get a plan that outlasts them.
// Task 3 waits for Slurm to end it, and task 17 is killed as if for its memory.
const unluckyWorker = `#!/bin/sh
case $SLURM_ARRAY_TASK_ID in 3 | 17)
	if mkdir "tried-$SLURM_ARRAY_TASK_ID" 2>/dev/null; then
		[ "$SLURM_ARRAY_TASK_ID" = 3 ] || killer='timeout --signal=KILL 0.5'
		exec $killer real/worker shard endless.plan --count 64 --threads 1 --out parts
	fi
esac
exec real/worker "$@"
`

func TestTheManualsScriptUnderSlurm(t *testing.T) {
	if testing.Short() {
		t.Skip("runs 64 tasks")
	}
	t.Parallel()
	s := startSlurm(t)
	self, err := os.Executable()
	must(t, err)
	s.run(fmt.Sprintf("mkdir bin real; ln -s %[1]q bin/coordinator; ln -s %[1]q real/worker; ln -s %[2]q/examples .", self, testkit.Root(t)))
	must(t, os.WriteFile(filepath.Join(s.home, "bin", "worker"), []byte(unluckyWorker), 0o755))
	s.run(fmt.Sprintf("coordinator plan %q --algorithm binary --check-coverage 0 --out endless.plan", writeSteps(t, 62)))

	page, err := os.ReadFile(filepath.Join(testkit.Root(t), "docs", "operating", "batch.md"))
	must(t, err)
	found := regexp.MustCompile("(?s)## Slurm\n.*?```text\n(coordinator plan (.*?) --out job.plan\n.*?)```").FindStringSubmatch(string(page))
	if found == nil {
		t.Fatal("the manual has no script for Slurm")
	}
	script, request := found[1], found[2]

	array := s.run("{\n" + script + "} >/dev/null; echo $shards")
	netkit.Eventually(t, "task 3 to start", func() bool {
		_, err := os.Stat(filepath.Join(s.home, "tried-3"))
		return err == nil
	})
	s.run("scontrol requeue " + array + "_3")
	s.awaitEmptyQueue()
	if state := s.run("scontrol show job " + array + "_3"); !strings.Contains(state, "JobState=COMPLETED") || !strings.Contains(state, "Restarts=1") {
		t.Errorf("the requeued task ended as\n%s", state)
	}

	// Slurm does not requeue a task that fails, so the merge names it.
	advice := s.run("[ ! -e ranks.csv ]; grep --no-filename 'rerun with' slurm-*.out")
	if advice != "rerun with --count 64 the indexes 17" {
		t.Fatalf("the merge says %q", advice)
	}
	s.run(strings.Replace(script, "--array=0-63", "--array=17", 1))
	s.awaitEmptyQueue()
	if got, want := s.run("cat ranks.csv"), s.run("coordinator submit "+request+" --format csv"); got != want {
		t.Errorf("got\n%s\nand the embedded run gives\n%s", got, want)
	}
}
