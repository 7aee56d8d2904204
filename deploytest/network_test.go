package deploytest

import (
	"crypto/x509"
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
)

// listeners names the variable that opens each named port.
var listeners = map[string]string{"grpc": "RANKSPAN_LISTEN", "raft": "RANKSPAN_RAFT_LISTEN", "http": "RANKSPAN_HTTP_LISTEN"}

func TestDeclaredPortsAreOpenAndProbed(t *testing.T) {
	forEachKustomization(t, func(t *testing.T, o *objects) {
		for _, pod := range o.pods() {
			c := pod.Spec.Containers[0]
			for _, port := range c.Ports {
				if listen := environment(t, pod, c)[listeners[port.Name]]; listen != fmt.Sprint("0.0.0.0:", port.ContainerPort) {
					t.Errorf("%s declares %s as %d, and listens on %q", pod.Name, port.Name, port.ContainerPort, listen)
				}
			}
			if pod.Spec.RestartPolicy != corev1.RestartPolicyNever && (c.LivenessProbe == nil || c.ReadinessProbe == nil) {
				t.Errorf("%s lacks a probe", pod.Name)
			}
			for _, probe := range probes(c) {
				if portOf(t, pod, probe.HTTPGet.Port) != portOf(t, pod, intstr.FromString("http")) {
					t.Errorf("%s is probed on %s", pod.Name, probe.HTTPGet.Port.String())
				}
			}
		}
	})
}

func probes(c corev1.Container) []*corev1.Probe {
	return slices.DeleteFunc([]*corev1.Probe{c.StartupProbe, c.LivenessProbe, c.ReadinessProbe}, func(p *corev1.Probe) bool { return p == nil })
}

func TestEveryAddressLeadsToItsCoordinator(t *testing.T) {
	hosts, _ := documentedTLS(t)
	certificate := x509.Certificate{DNSNames: strings.Split(hosts, ",")}
	forEachKustomization(t, func(t *testing.T, o *objects) {
		// reach returns the pods behind an address, all of which must take the call.
		reach := func(from corev1.Pod, address, portName string) (names []string) {
			t.Helper()
			host, port, err := net.SplitHostPort(address)
			must(t, err)
			must(t, certificate.VerifyHostname(host))
			for _, to := range o.pods() {
				for _, offered := range o.hostsOf(t, to)[host].Spec.Ports {
					want := portOf(t, to, intstr.FromString(portName))
					if fmt.Sprint(offered.Port) == port && offered.Port == want && portOf(t, to, offered.TargetPort) == want && o.allows(t, from, to, want) {
						names = append(names, to.Name)
					}
				}
			}
			if len(names) == 0 || !o.passes(t, networkingv1.PolicyTypeEgress, from, corev1.Pod{}, 53) {
				t.Fatalf("%s cannot reach %s at %s", from.Name, portName, address)
			}
			return names
		}
		for _, pod := range o.pods() {
			for _, c := range containers(pod) {
				env := environment(t, pod, c)
				switch component(pod) {
				case "worker", "client":
					var reached []string
					for address := range strings.SplitSeq(env["RANKSPAN_ADDR"], ",") {
						reached = append(reached, reach(pod, strings.TrimSpace(address), "grpc")...)
					}
					if len(reached) != 3 {
						t.Errorf("%s reaches only %v", pod.Name, reached)
					}
				case "coordinator":
					peers := strings.Split(env["RANKSPAN_PEERS"], ",")
					for _, peer := range peers {
						id, address, _ := strings.Cut(strings.TrimSpace(peer), "=")
						if reached := reach(pod, address, "raft"); !slices.Equal(reached, []string{id}) {
							t.Errorf("the address of %s leads to %v", id, reached)
						}
					}
					advertised := reach(pod, env["RANKSPAN_ADVERTISE"], "grpc")
					if len(peers) != 3 || env["RANKSPAN_ID"] != pod.Name || !slices.Equal(advertised, []string{pod.Name}) {
						t.Errorf("%s is not itself one of three: %v", pod.Name, env)
					}
				}
			}
		}
	})
}

func TestPoliciesAllowNothingElse(t *testing.T) {
	forEachKustomization(t, func(t *testing.T, o *objects) {
		pods := append(o.pods(), corev1.Pod{}) // a stranger in the same namespace
		for _, from := range pods {
			for _, to := range pods {
				for _, port := range []int32{7070, 7170, 8080} {
					needed := component(to) == "coordinator" &&
						(port == 7070 && from.Name != "" || port == 7170 && component(from) == "coordinator")
					if ours := from.Name != "" || to.Name != ""; ours && o.allows(t, from, to, port) != needed {
						t.Errorf("%q to %q on %d: allowed is not %t", from.Name, to.Name, port, needed)
					}
				}
			}
		}
	})
}

// allows applies the NetworkPolicies to two pods of one namespace, which has no labels.
func (o *objects) allows(t *testing.T, from, to corev1.Pod, port int32) bool {
	return o.passes(t, networkingv1.PolicyTypeEgress, from, to, port) && o.passes(t, networkingv1.PolicyTypeIngress, to, from, port)
}

// passes applies the policies of one end of a connection.
func (o *objects) passes(t *testing.T, direction networkingv1.PolicyType, own, other corev1.Pod, port int32) bool {
	matches := func(peers []networkingv1.NetworkPolicyPeer, ports []networkingv1.NetworkPolicyPort) bool {
		isOther := func(peer networkingv1.NetworkPolicyPeer) bool {
			return (peer.NamespaceSelector == nil || selects(t, peer.NamespaceSelector, nil)) &&
				(peer.PodSelector == nil || selects(t, peer.PodSelector, other.Labels))
		}
		isPort := func(p networkingv1.NetworkPolicyPort) bool { return p.Port == nil || p.Port.IntVal == port }
		return (len(peers) == 0 || slices.ContainsFunc(peers, isOther)) && (len(ports) == 0 || slices.ContainsFunc(ports, isPort))
	}
	isolated, allowed := false, false
	for _, policy := range o.policies {
		spec := policy.Spec
		if !selects(t, &spec.PodSelector, own.Labels) || !slices.Contains(spec.PolicyTypes, direction) {
			continue
		}
		isolated = true
		for _, rule := range spec.Ingress {
			allowed = allowed || direction == networkingv1.PolicyTypeIngress && matches(rule.From, rule.Ports)
		}
		for _, rule := range spec.Egress {
			allowed = allowed || direction == networkingv1.PolicyTypeEgress && matches(rule.To, rule.Ports)
		}
	}
	return allowed || !isolated
}
