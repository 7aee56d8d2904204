package deploytest

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	autoscalingv2 "k8s.io/api/autoscaling/v2"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	policyv1 "k8s.io/api/policy/v1"
	"sigs.k8s.io/json"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/api/provider"
	"sigs.k8s.io/kustomize/api/resmap"
	"sigs.k8s.io/kustomize/kyaml/filesys"

	"github.com/rankspan/rankspan/internal/testing/testkit"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func inRepo(t *testing.T, path string) string {
	return filepath.Join(testkit.Root(t), filepath.FromSlash(path))
}

func readText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

// objects is the content of a namespace.
type objects struct {
	statefulSets []appsv1.StatefulSet
	deployments  []appsv1.Deployment
	jobs         []batchv1.Job
	services     []corev1.Service
	secrets      []corev1.Secret
	claims       []corev1.PersistentVolumeClaim
	policies     []networkingv1.NetworkPolicy
	budgets      []policyv1.PodDisruptionBudget
	autoscalers  []autoscalingv2.HorizontalPodAutoscaler
}

func kustomize(t *testing.T, dir string) resmap.ResMap {
	t.Helper()
	rendered, err := krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(filesys.MakeFsOnDisk(), dir)
	must(t, err)
	return rendered
}

// asPrinted is what kubectl reads from the text that kustomize prints.
func asPrinted(t *testing.T, text []byte) resmap.ResMap {
	t.Helper()
	read, err := resmap.NewFactory(provider.NewDefaultDepProvider().GetResourceFactory()).NewResMapFromBytes(text)
	must(t, err)
	return read
}

// render builds some kustomizations under k8s into one namespace.
func render(t *testing.T, dirs ...string) *objects {
	t.Helper()
	var o objects
	for _, dir := range dirs {
		o.add(t, kustomize(t, inRepo(t, "k8s/"+dir)))
	}
	return &o
}

func (o *objects) add(t *testing.T, rendered resmap.ResMap) {
	t.Helper()
	decoders := map[string]func([]byte) error{
		"apps/v1 StatefulSet":                    decodeInto(&o.statefulSets),
		"apps/v1 Deployment":                     decodeInto(&o.deployments),
		"batch/v1 Job":                           decodeInto(&o.jobs),
		"v1 Service":                             decodeInto(&o.services),
		"v1 Secret":                              decodeInto(&o.secrets),
		"v1 PersistentVolumeClaim":               decodeInto(&o.claims),
		"networking.k8s.io/v1 NetworkPolicy":     decodeInto(&o.policies),
		"policy/v1 PodDisruptionBudget":          decodeInto(&o.budgets),
		"autoscaling/v2 HorizontalPodAutoscaler": decodeInto(&o.autoscalers),
	}
	for _, resource := range rendered.Resources() {
		decode := decoders[resource.GetApiVersion()+" "+resource.GetKind()]
		if decode == nil {
			t.Fatalf("%s is of an unknown kind", resource.CurId())
		}
		text, err := resource.MarshalJSON()
		must(t, err)
		if err := decode(text); err != nil {
			t.Fatalf("%s: %v", resource.CurId(), err)
		}
	}
}

// decodeInto decodes as the API server does when it validates fields strictly.
func decodeInto[Object any](list *[]Object) func([]byte) error {
	return func(text []byte) error {
		var object Object
		faults, err := json.UnmarshalStrict(text, &object)
		*list = append(*list, object)
		return errors.Join(append(faults, err)...)
	}
}

// forEachKustomization tests every base and overlay. A cluster comes with the Job that submits to it.
func forEachKustomization(t *testing.T, test func(*testing.T, *objects)) {
	found := 0
	must(t, fs.WalkDir(os.DirFS(inRepo(t, "k8s")), ".", func(path string, _ fs.DirEntry, err error) error {
		if dir, ok := strings.CutSuffix(path, "/kustomization.yaml"); ok && dir != submitDir {
			found++
			dirs := []string{dir}
			if strings.HasPrefix(dir, "cluster/") {
				dirs = append(dirs, submitDir)
			}
			t.Run(dir, func(t *testing.T) { test(t, render(t, dirs...)) })
		}
		return err
	}))
	if found == 0 {
		t.Fatal("no kustomization was found")
	}
}

const submitDir = "cluster/submit"

// pods are those that the controllers would make.
func (o *objects) pods() []corev1.Pod {
	var pods []corev1.Pod
	for _, set := range o.statefulSets {
		for k := range *set.Spec.Replicas {
			pod := podOf(set.Spec.Template, set.Name, k)
			pod.Spec.Hostname, pod.Spec.Subdomain = pod.Name, set.Spec.ServiceName
			for _, claim := range set.Spec.VolumeClaimTemplates {
				pod.Spec.Volumes = append(pod.Spec.Volumes, corev1.Volume{Name: claim.Name, VolumeSource: corev1.VolumeSource{
					PersistentVolumeClaim: &corev1.PersistentVolumeClaimVolumeSource{ClaimName: claim.Name + "-" + pod.Name},
				}})
			}
			pods = append(pods, pod)
		}
	}
	for _, deployment := range o.deployments {
		for k := range orOne(deployment.Spec.Replicas) {
			pods = append(pods, podOf(deployment.Spec.Template, deployment.Name, k))
		}
	}
	for _, job := range o.jobs {
		pods = append(pods, podsOfJob(job)...)
	}
	return pods
}

func podsOfJob(job batchv1.Job) []corev1.Pod {
	var pods []corev1.Pod
	for k := range orOne(job.Spec.Completions) {
		pod := podOf(job.Spec.Template, job.Name, k)
		maps.Copy(pod.Labels, map[string]string{
			batchv1.JobNameLabel:       job.Name,
			batchv1.ControllerUidLabel: "0d5f3c1e-8a47-4b6e-9c21-7f0e5a9b3d64",
		})
		if indexed(job) {
			for c := range pod.Spec.Containers {
				env := &pod.Spec.Containers[c].Env
				*env = append(*env, corev1.EnvVar{Name: "JOB_COMPLETION_INDEX", Value: fmt.Sprint(k)})
			}
		}
		pods = append(pods, pod)
	}
	return pods
}

func indexed(job batchv1.Job) bool {
	return job.Spec.CompletionMode != nil && *job.Spec.CompletionMode == batchv1.IndexedCompletion
}

func podOf(template corev1.PodTemplateSpec, owner string, k int32) corev1.Pod {
	own := template.DeepCopy()
	own.Name = fmt.Sprint(owner, "-", k)
	return corev1.Pod{ObjectMeta: own.ObjectMeta, Spec: own.Spec}
}

func orOne(count *int32) int32 {
	if count == nil {
		return 1
	}
	return *count
}

// documentedTLS is what docs/operating/kubernetes.md has users make: the hosts of the
// coordinators' certificate, and for each Secret the role that it holds.
func documentedTLS(t *testing.T) (hosts string, roles map[string]string) {
	page := readText(t, inRepo(t, "docs/operating/kubernetes.md"))
	roles = map[string]string{}
	for _, match := range regexp.MustCompile(`create secret generic (\S+) --from-file=certs/(\w+)`).FindAllStringSubmatch(page, -1) {
		roles[match[1]] = match[2]
	}
	match := regexp.MustCompile(`coordinator certs certs --hosts '(.+)'`).FindStringSubmatch(page)
	if match == nil {
		t.Fatal("the page does not make the certificates")
	}
	return match[1], roles
}
