//go:build docker && linux

package deploytest

import (
	"fmt"
	"net/http"
	"path/filepath"
	"testing"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	"github.com/rankspan/rankspan/internal/testing/dockertest"
)

func (p product) testCluster(t *testing.T) {
	k := newKubelet(t, render(t, "cluster/base", submitDir), p.image)
	k.network, k.certs = dockertest.Network(t), map[string]string{}
	hosts, roles := documentedTLS(t)
	certs := t.TempDir()
	output(t, command("", nil, filepath.Join(p.bin, "coordinator"), "certs", certs, "--hosts", hosts))
	for secret, role := range roles {
		k.certs[secret] = filepath.Join(certs, role)
	}

	pods, running := k.pods(), map[string]string{}
	coordinators, daemons, submit := pods[:3], pods[:len(pods)-1], pods[len(pods)-1]
	start := func(pods ...corev1.Pod) {
		for _, pod := range pods {
			running[pod.Name] = k.start(t, pod, pod.Spec.Containers[0])
		}
	}
	wantProbesPass := func(pods ...corev1.Pod) {
		for _, pod := range pods {
			for _, probe := range probes(pod.Spec.Containers[0]) {
				k.awaitProbe(t, pod, running[pod.Name], probe, http.StatusOK)
			}
		}
	}
	table := inRepo(t, "k8s/"+submitDir+"/table.csv")
	wantAnswer := func() {
		t.Helper()
		end := wantExit(t, k.run(t, submit), 0)
		saved := filepath.Join(k.claim("rankspan-results"), submit.Labels[batchv1.ControllerUidLabel]+".csv")
		wantText(t, "the saved result", readText(t, saved), p.embedded(t, table, "--method", "full", "--format", "csv"))
		wantText(t, "the log", end.logs["print"], p.embedded(t, table, "--method", "full"))
	}

	// Alone, a coordinator lives but is not ready.
	first := coordinators[0]
	start(first)
	k.awaitProbe(t, first, running[first.Name], first.Spec.Containers[0].LivenessProbe, http.StatusOK)
	k.awaitProbe(t, first, running[first.Name], first.Spec.Containers[0].ReadinessProbe, http.StatusServiceUnavailable)
	start(daemons[1:]...)
	wantProbesPass(daemons...)
	wantAnswer()

	// With no worker left, a retry of the Job gets its answer only if the volumes
	// kept it. The coordinators return in another order, and so at other addresses.
	for _, pod := range daemons {
		dockertest.Docker(t, "kill", "--signal", "TERM", running[pod.Name])
	}
	for _, pod := range daemons {
		if out := dockertest.Wait(t, running[pod.Name]); out.Code != 0 {
			t.Errorf("%s exits %d on SIGTERM", pod.Name, out.Code)
		}
	}
	start(coordinators[1], coordinators[2], coordinators[0])
	wantProbesPass(coordinators...)
	wantAnswer()
}

func (k *kubelet) awaitProbe(t *testing.T, pod corev1.Pod, container string, probe *corev1.Probe, status int) {
	t.Helper()
	ip := dockertest.IP(t, container, k.network)
	if ip == "" {
		t.Fatalf("%s has exited", pod.Name)
	}
	url := fmt.Sprintf("http://%s:%d%s", ip, portOf(t, pod, probe.HTTPGet.Port), probe.HTTPGet.Path)
	client := http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}
	eventually(t, fmt.Sprint(pod.Name, " answers ", status, " to ", probe.HTTPGet.Path), func() bool {
		response, err := client.Get(url)
		return err == nil && response.Body.Close() == nil && response.StatusCode == status
	})
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never held that %s", what)
		}
	}
}
