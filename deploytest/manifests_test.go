package deploytest

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	psa "k8s.io/pod-security-admission/api"
	"k8s.io/pod-security-admission/policy"
)

func TestDecodingIsStrict(t *testing.T) {
	for _, text := range []string{`{"spec":{"replica":3}}`, `{"spec":{"Replicas":3}}`, `{"spec":{"replicas":"3"}}`} {
		if decodeInto(new([]appsv1.Deployment))([]byte(text)) == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}

func restricted(t *testing.T, pod corev1.Pod) policy.AggregateCheckResult {
	evaluator, err := policy.NewEvaluator(policy.DefaultChecks(), nil)
	must(t, err)
	level := psa.LevelVersion{Level: psa.LevelRestricted, Version: psa.LatestVersion()}
	return policy.AggregateCheckResults(evaluator.EvaluatePod(level, &pod.ObjectMeta, &pod.Spec))
}

func TestPodsAreRestricted(t *testing.T) {
	forEachKustomization(t, func(t *testing.T, o *objects) {
		for _, pod := range o.pods() {
			if verdict := restricted(t, pod); !verdict.Allowed {
				t.Errorf("%s: %s", pod.Name, verdict.ForbiddenDetail())
			}
			if pod.Spec.SecurityContext = nil; restricted(t, pod).Allowed {
				t.Errorf("%s passes even without its security context", pod.Name)
			}
		}
	})
}

func TestContainersAreSizedAndTagged(t *testing.T) {
	forEachKustomization(t, func(t *testing.T, o *objects) {
		for _, pod := range o.pods() {
			for _, c := range containers(pod) {
				requests, limits := c.Resources.Requests, c.Resources.Limits
				if requests.Cpu().IsZero() || requests.Memory().IsZero() || limits.Memory().Cmp(*requests.Memory()) < 0 {
					t.Errorf("%s has the resources %v", pod.Name, c.Resources)
				}
				threads := environment(t, pod, c)["RANKSPAN_THREADS"]
				if c.Command[0] == "worker" && (limits.Cpu().Cmp(*requests.Cpu()) < 0 || threads != limits.Cpu().String()) {
					t.Errorf("%s has %q threads for %v", pod.Name, threads, c.Resources)
				}
				if c.Image != "rankspan:dev" {
					t.Errorf("%s runs %s", pod.Name, c.Image)
				}
			}
		}
	})
}

func TestSelectorsPickTheirPods(t *testing.T) {
	forEachKustomization(t, func(t *testing.T, o *objects) {
		wantPicked := func(owner string, selector *metav1.LabelSelector, want ...string) {
			t.Helper()
			var picked []string
			for _, pod := range o.pods() {
				if selects(t, selector, pod.Labels) {
					picked = append(picked, component(pod))
				}
			}
			if slices.Sort(picked); !slices.Equal(slices.Compact(picked), want) {
				t.Errorf("%s selects %q, want %q", owner, picked, want)
			}
		}
		for _, set := range o.statefulSets {
			wantPicked(set.Name, set.Spec.Selector, "coordinator")
			apart := set.Spec.Template.Spec.Affinity.PodAntiAffinity
			for _, term := range append(apart.RequiredDuringSchedulingIgnoredDuringExecution, apart.PreferredDuringSchedulingIgnoredDuringExecution[0].PodAffinityTerm) {
				wantPicked("the anti-affinity", term.LabelSelector, "coordinator")
			}
		}
		for _, deployment := range o.deployments {
			wantPicked(deployment.Name, deployment.Spec.Selector, "worker")
		}
		for _, service := range o.services {
			wantPicked(service.Name, &metav1.LabelSelector{MatchLabels: service.Spec.Selector}, "coordinator")
		}
		for _, budget := range o.budgets {
			wantPicked(budget.Name, budget.Spec.Selector, "coordinator")
		}
		for _, job := range o.jobs {
			if affinity := job.Spec.Template.Spec.Affinity; affinity != nil {
				wantPicked(job.Name, affinity.PodAffinity.RequiredDuringSchedulingIgnoredDuringExecution[0].LabelSelector, "merge", "plan", "shard")
			}
		}
		for _, scaler := range o.autoscalers {
			if target, workers := scaler.Spec.ScaleTargetRef, o.deployments[0]; target.Kind != workers.Kind || target.Name != workers.Name || workers.Spec.Replicas != nil {
				t.Errorf("%s does not have the workers' number to itself", scaler.Name)
			}
		}
	})
}

func TestVolumesExist(t *testing.T) {
	_, roles := documentedTLS(t)
	roleOf := map[string]string{"coordinator": "peer", "worker": "worker", "client": "client"}
	forEachKustomization(t, func(t *testing.T, o *objects) {
		for _, pod := range o.pods() {
			volumes := map[string]corev1.Volume{}
			for _, v := range pod.Spec.Volumes {
				volumes[v.Name] = v
				if v.Secret != nil && *v.Secret.DefaultMode != 0o440 ||
					v.Secret != nil && o.secret(v.Secret.SecretName) == nil && (roleOf[component(pod)] == "" || roles[v.Secret.SecretName] != roleOf[component(pod)]) ||
					v.PersistentVolumeClaim != nil && !o.hasClaim(pod, v.PersistentVolumeClaim.ClaimName) {
					t.Errorf("%s: nothing fits the volume %s", pod.Name, v.Name)
				}
			}
			for _, c := range containers(pod) {
				secretPath := ""
				for _, mount := range c.VolumeMounts {
					if v, declared := volumes[mount.Name]; !declared {
						t.Errorf("%s mounts the unknown volume %s", pod.Name, mount.Name)
					} else if v.Secret != nil && roles[v.Secret.SecretName] != "" {
						secretPath = mount.MountPath
					}
				}
				if dir := environment(t, pod, c)["RANKSPAN_TLS_DIR"]; dir != secretPath || dir == "" && roleOf[component(pod)] != "" {
					t.Errorf("%s looks for its certificate in %q, and has it in %q", pod.Name, dir, secretPath)
				}
			}
		}
	})
}

func TestATableArrivesByteForByte(t *testing.T) {
	for _, dir := range []string{"batch/base", submitDir} {
		copied := t.TempDir()
		must(t, os.CopyFS(copied, os.DirFS(inRepo(t, "k8s/"+dir))))
		for _, table := range []string{"\tx\ty\na\t1\t2\n", "it\u0092s\n", "a\u0085b\n", "a\u2028b \r\n\r\n", "\ufeffa", "caf\xe9\x00"} {
			must(t, os.WriteFile(filepath.Join(copied, "table.csv"), []byte(table), 0o644))
			text, err := kustomize(t, copied).AsYaml()
			must(t, err)
			var o objects
			o.add(t, asPrinted(t, text))
			if got := string(o.secrets[0].Data["table.csv"]); got != table {
				t.Errorf("%s: %q arrives as %q", dir, table, got)
			}
		}
	}
}

// secret is one that the manifests make, or nil.
func (o *objects) secret(name string) *corev1.Secret {
	for _, s := range o.secrets {
		if s.Name == name {
			return &s
		}
	}
	return nil
}

func (o *objects) hasClaim(pod corev1.Pod, name string) bool {
	ofItsStatefulSet := strings.HasSuffix(name, "-"+pod.Name)
	return ofItsStatefulSet || slices.ContainsFunc(o.claims, func(claim corev1.PersistentVolumeClaim) bool { return claim.Name == name })
}

func TestJobsRetryOnlyWhatCanSucceed(t *testing.T) {
	forEachKustomization(t, func(t *testing.T, o *objects) {
		for _, job := range o.jobs {
			spec := job.Spec
			if spec.Template.Spec.RestartPolicy != corev1.RestartPolicyNever || !failsAtOnce(job, 2) || failsAtOnce(job, 1) {
				t.Errorf("%s does not tell exit 2 from exit 1", job.Name)
			}
			if !sharesProcesses(spec.Template.Spec) {
				t.Errorf("%s would take a crash for bad input", job.Name)
			}
			if first := spec.PodFailurePolicy.Rules[0]; first.Action != batchv1.PodFailurePolicyActionIgnore || first.OnPodConditions[0].Type != corev1.DisruptionTarget {
				t.Errorf("%s counts evictions", job.Name)
			}
			if c := spec.Template.Spec.Containers[0]; c.Name == "shard" &&
				(!indexed(job) || spec.BackoffLimitPerIndex == nil || !slices.Equal(c.Args, []string{"--count", strconv.Itoa(int(*spec.Completions))})) {
				t.Errorf("%s does not run each index of %q with retries of its own", job.Name, c.Args)
			}
		}
	})
}

// sharesProcesses reports whether a pod's programs run under an init process.
func sharesProcesses(pod corev1.PodSpec) bool {
	return pod.ShareProcessNamespace != nil && *pod.ShareProcessNamespace
}

func failsAtOnce(job batchv1.Job, code int) bool {
	return slices.ContainsFunc(job.Spec.PodFailurePolicy.Rules, func(rule batchv1.PodFailurePolicyRule) bool {
		on := rule.OnExitCodes
		return rule.Action == batchv1.PodFailurePolicyActionFailJob && on != nil &&
			slices.Contains(on.Values, int32(code)) == (on.Operator == batchv1.PodFailurePolicyOnExitCodesOpIn)
	})
}

func TestCoordinatorsCanElectAndKeepAMajority(t *testing.T) {
	forEachKustomization(t, func(t *testing.T, o *objects) {
		for _, set := range o.statefulSets {
			named := slices.ContainsFunc(o.services, func(s corev1.Service) bool {
				return s.Name == set.Spec.ServiceName && s.Spec.ClusterIP == corev1.ClusterIPNone && s.Spec.PublishNotReadyAddresses
			})
			if !named || set.Spec.PodManagementPolicy != appsv1.ParallelPodManagement {
				t.Error("the coordinators cannot find each other before they are ready")
			}
			if *set.Spec.Replicas != 3 || len(o.budgets) != 1 || o.budgets[0].Spec.MaxUnavailable.IntValue() != 1 {
				t.Error("a drain can take the majority")
			}
			if c := set.Spec.Template.Spec.Containers[0]; c.LivenessProbe.HTTPGet.Path != "/livez" || c.StartupProbe.HTTPGet.Path != "/livez" {
				t.Error("a lost majority would restart the survivor")
			}
		}
	})
}
