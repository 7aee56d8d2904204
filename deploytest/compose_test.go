//go:build docker && linux

package deploytest

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/dockertest"
)

// isolation leaves the containers no route out, and no other place to look up a name.
const isolation = `
networks: {default: {internal: true}}
services:
  coordinator-a: &isolated {dns: [127.0.0.1]}
  coordinator-b: *isolated
  coordinator-c: *isolated
  worker: *isolated
  client: *isolated
`

func (p product) testCompose(t *testing.T) {
	program := []string{"docker", "compose"}
	if dockertest.Try(t, "compose", "version").Code != 0 {
		need(t, "docker-compose")
		program = []string{"docker-compose"}
	}
	override := filepath.Join(t.TempDir(), "isolation.yaml")
	must(t, os.WriteFile(override, []byte(isolation), 0o644))
	project := []string{"--project-name", dockertest.Name("compose"), "--file", inRepo(t, "compose.yaml"), "--file", override}
	compose := func(args ...string) *exec.Cmd {
		return command("", []string{"RANKSPAN_IMAGE=" + p.image}, program[0], slices.Concat(program[1:], project, args)...)
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(output(t, compose("logs", "--tail", "40")))
		}
		output(t, compose("down", "--volumes", "--timeout", "0"))
	})
	output(t, compose("up", "-d"))

	var status struct {
		Leader  string
		Nodes   []struct{ Reachable bool }
		Workers []struct{ Name string }
	}
	eventually(t, "three nodes and two workers are up", func() bool {
		text, err := compose("run", "--rm", "-T", "client", "status", "--format", "json").Output()
		return err == nil && json.Unmarshal(text, &status) == nil && len(status.Workers) == 2 &&
			len(status.Nodes) == 3 && status.Nodes[0].Reachable && status.Nodes[1].Reachable && status.Nodes[2].Reachable
	})

	// The other two carry on without the leader.
	output(t, compose("stop", "coordinator-"+status.Leader))
	table, args := readText(t, inRepo(t, "examples/hospitals.csv")), []string{"submit", "-", "--algorithm", "binary", "--format", "json"}
	submit, embedded := compose(append([]string{"run", "--rm", "-T", "client"}, args...)...), command("", nil, filepath.Join(p.bin, "coordinator"), args...)
	submit.Stdin, embedded.Stdin = strings.NewReader(table), strings.NewReader(table)
	wantText(t, "the result", output(t, submit), output(t, embedded))
}
