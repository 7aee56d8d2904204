package deploytest

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/intstr"
)

func containers(pod corev1.Pod) []corev1.Container {
	return slices.Concat(pod.Spec.InitContainers, pod.Spec.Containers)
}

func component(pod corev1.Pod) string { return pod.Labels["app.kubernetes.io/component"] }

func selects(t *testing.T, selector *metav1.LabelSelector, podLabels map[string]string) bool {
	parsed, err := metav1.LabelSelectorAsSelector(selector)
	must(t, err)
	return parsed.Matches(labels.Set(podLabels))
}

// environment is a container's variables, as the kubelet resolves them.
func environment(t *testing.T, pod corev1.Pod, c corev1.Container) map[string]string {
	t.Helper()
	fields := map[string]string{"metadata.name": pod.Name}
	for key, value := range pod.Labels {
		fields["metadata.labels['"+key+"']"] = value
	}
	env := map[string]string{}
	for _, v := range c.Env {
		switch from := v.ValueFrom; {
		case from == nil:
			env[v.Name] = expand(t, v.Value, env)
		case from.FieldRef != nil && fields[from.FieldRef.FieldPath] != "":
			env[v.Name] = fields[from.FieldRef.FieldPath]
		case from.ResourceFieldRef != nil && from.ResourceFieldRef.Resource == "limits.cpu" && from.ResourceFieldRef.Divisor.MilliValue() == 1000:
			env[v.Name] = strconv.FormatInt(c.Resources.Limits.Cpu().Value(), 10)
		default:
			t.Fatalf("%s: the tests cannot resolve %v", pod.Name, v)
		}
	}
	if len(c.EnvFrom) > 0 {
		t.Fatalf("%s: the tests cannot resolve envFrom", pod.Name)
	}
	return env
}

var reference = regexp.MustCompile(`\$\$|\$\(\w+\)`)

// expand is the kubelet's expansion, but for an unknown name, which is a mistake here.
func expand(t *testing.T, text string, env map[string]string) string {
	return reference.ReplaceAllStringFunc(text, func(match string) string {
		if match == "$$" {
			return "$"
		}
		value, known := env[strings.Trim(match, "$()")]
		if !known {
			t.Fatalf("%s is not defined before %q", match, text)
		}
		return value
	})
}

// portOf finds a declared port of a pod.
func portOf(t *testing.T, pod corev1.Pod, port intstr.IntOrString) int32 {
	t.Helper()
	for _, c := range pod.Spec.Containers {
		for _, declared := range c.Ports {
			if port == intstr.FromString(declared.Name) || port == intstr.FromInt32(declared.ContainerPort) {
				return declared.ContainerPort
			}
		}
	}
	t.Fatalf("%s declares no port %s", pod.Name, port.String())
	return 0
}

// hostsOf maps the names that lead to a pod, within its namespace, to the Services that give them.
func (o *objects) hostsOf(t *testing.T, pod corev1.Pod) map[string]corev1.Service {
	hosts := map[string]corev1.Service{}
	for _, service := range o.services {
		if selects(t, &metav1.LabelSelector{MatchLabels: service.Spec.Selector}, pod.Labels) {
			hosts[service.Name] = service
			if service.Spec.ClusterIP == corev1.ClusterIPNone && pod.Spec.Subdomain == service.Name {
				hosts[pod.Spec.Hostname+"."+service.Name] = service
			}
		}
	}
	return hosts
}
