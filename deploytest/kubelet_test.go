//go:build docker && linux

package deploytest

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	"github.com/rankspan/rankspan/internal/testing/dockertest"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// kubelet runs pods as Docker containers, with their own commands, environment,
// user, limits, mounts and DNS names. Only the image's name is its own.
type kubelet struct {
	*objects
	image   string
	network string
	dir     string            // of the volumes
	certs   map[string]string // the folder that each Secret of a role is made from
	// plainDriver has the default fsGroupPolicy, which leaves a ReadWriteMany volume to root.
	plainDriver bool
}

func newKubelet(t *testing.T, o *objects, image string) *kubelet {
	if os.Getuid() != 0 {
		testkit.Missing(t, "root, to give volumes to a pod's fsGroup")
	}
	return &kubelet{objects: o, image: image, network: "none", dir: t.TempDir()}
}

// start starts one container of a pod.
func (k *kubelet) start(t *testing.T, pod corev1.Pod, c corev1.Container) string {
	t.Helper()
	user, security := pod.Spec.SecurityContext, c.SecurityContext
	args := []string{
		"--hostname", pod.Name, "--network", k.network,
		"--user", fmt.Sprint(*user.RunAsUser, ":", *user.RunAsGroup), "--group-add", fmt.Sprint(*user.FSGroup),
		fmt.Sprint("--read-only=", *security.ReadOnlyRootFilesystem),
		"--security-opt", fmt.Sprint("no-new-privileges=", !*security.AllowPrivilegeEscalation),
		fmt.Sprint("--init=", sharesProcesses(pod.Spec)),
		"--memory", c.Resources.Limits.Memory().AsDec().String(),
		"--cpus", fmt.Sprint(min(c.Resources.Limits.Cpu().AsApproximateFloat64(), float64(runtime.NumCPU()))),
	}
	for _, capability := range security.Capabilities.Drop {
		args = append(args, "--cap-drop", string(capability))
	}
	if k.network != "none" {
		// The name of a pod that is down is then looked up nowhere else.
		args = append(args, "--dns", "127.0.0.1", "--dns-search", ".")
		for host := range k.hostsOf(t, pod) {
			args = append(args, "--network-alias", host)
		}
	}
	for _, mount := range c.VolumeMounts {
		v := pod.Spec.Volumes[slices.IndexFunc(pod.Spec.Volumes, func(v corev1.Volume) bool { return v.Name == mount.Name })]
		args = append(args, "--mount", fmt.Sprintf("type=bind,source=%s,target=%s,readonly=%t", k.volume(t, pod, v), mount.MountPath, mount.ReadOnly))
	}
	env := environment(t, pod, c)
	for name, value := range env {
		args = append(args, "--env", name+"="+value)
	}
	args = append(args, "--entrypoint", c.Command[0], k.image)
	for _, arg := range slices.Concat(c.Command[1:], c.Args) {
		args = append(args, expand(t, arg, env))
	}
	return dockertest.Start(t, args...)
}

// volume returns a volume's folder, which belongs to root and to the pod's fsGroup.
func (k *kubelet) volume(t *testing.T, pod corev1.Pod, v corev1.Volume) string {
	dir, mode, files := filepath.Join(k.dir, pod.Name+"-"+v.Name), fs.FileMode(0o644), map[string][]byte{}
	switch {
	case v.PersistentVolumeClaim != nil:
		dir = k.claim(v.PersistentVolumeClaim.ClaimName)
		if k.plainDriver && slices.Contains(k.claims[0].Spec.AccessModes, corev1.ReadWriteMany) {
			must(t, os.MkdirAll(dir, 0o755))
			return dir
		}
	case v.Secret != nil && k.secret(v.Secret.SecretName) != nil:
		data := k.secret(v.Secret.SecretName).Data
		for _, item := range v.Secret.Items {
			files[item.Path] = data[item.Key]
		}
		if len(files) == 0 {
			files = data
		}
		mode = fs.FileMode(*v.Secret.DefaultMode)
	case v.Secret != nil:
		from := k.certs[v.Secret.SecretName]
		entries, err := os.ReadDir(from)
		must(t, err)
		for _, entry := range entries {
			files[entry.Name()] = []byte(readText(t, filepath.Join(from, entry.Name())))
		}
		mode = fs.FileMode(*v.Secret.DefaultMode)
	case v.EmptyDir == nil:
		t.Fatalf("the tests cannot make the volume %v", v)
	}
	group := int(*pod.Spec.SecurityContext.FSGroup)
	must(t, os.MkdirAll(dir, 0o700))
	must(t, os.Chown(dir, 0, group))
	must(t, os.Chmod(dir, 0o770|fs.ModeSetgid))
	for name, content := range files {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		must(t, os.WriteFile(filepath.Join(dir, name), content, mode))
		must(t, os.Chmod(filepath.Join(dir, name), mode))
	}
	return dir
}

func (k *kubelet) claim(name string) string { return filepath.Join(k.dir, "claim-"+name) }

// ended is a pod that has run.
type ended struct {
	code int               // of its last container
	logs map[string]string // by container, with both streams mixed as Kubernetes does
}

// run runs a pod's containers in order, until one fails.
func (k *kubelet) run(t *testing.T, pod corev1.Pod) ended {
	t.Helper()
	end := ended{logs: map[string]string{}}
	for _, c := range containers(pod) {
		out := dockertest.Wait(t, k.start(t, pod, c))
		end.logs[c.Name] = out.Stderr + out.Stdout
		if end.code = out.Code; end.code != 0 {
			break
		}
	}
	return end
}

// runJob runs a Job's pods until one fails, and returns the last.
func (k *kubelet) runJob(t *testing.T, job batchv1.Job) (last ended) {
	t.Helper()
	for _, pod := range podsOfJob(job) {
		if last = k.run(t, pod); last.code != 0 {
			break
		}
	}
	return last
}

func (o *objects) job(t *testing.T, name string) batchv1.Job {
	t.Helper()
	k := slices.IndexFunc(o.jobs, func(job batchv1.Job) bool { return job.Name == name })
	if k < 0 {
		t.Fatalf("there is no Job %s", name)
	}
	return o.jobs[k]
}

func wantExit(t *testing.T, end ended, code int) ended {
	t.Helper()
	if end.code != code {
		t.Fatalf("exit %d, want %d: %v", end.code, code, end.logs)
	}
	return end
}
