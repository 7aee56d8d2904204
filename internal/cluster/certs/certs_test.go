package certs_test

import (
	"crypto/tls"
	"errors"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cluster/certs"
)

func issue(t *testing.T, dir string, hosts ...string) string {
	t.Helper()
	if err := certs.Issue(dir, hosts, time.Hour); err != nil {
		t.Fatal(err)
	}
	return dir
}

func load(t *testing.T, dir string, role certs.Role) *certs.Identity {
	t.Helper()
	id, err := certs.Load(filepath.Join(dir, string(role)), role)
	if err != nil {
		t.Fatal(err)
	}
	return id
}

// shake returns the errors of both ends.
func shake(t *testing.T, listening, dialing *tls.Config) error {
	t.Helper()
	listener, err := tls.Listen("tcp", "127.0.0.1:0", listening)
	if err != nil {
		t.Fatal(err)
	}
	served := make(chan error)
	go func() {
		conn, err := listener.Accept()
		if err == nil {
			err = conn.(*tls.Conn).Handshake()
		}
		served <- err
	}()
	conn, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	return errors.Join(tls.Client(conn, dialing).Handshake(), <-served, conn.Close(), listener.Close())
}

func TestWhoMayShakeHands(t *testing.T) {
	dir := issue(t, t.TempDir(), "*.nodes.test", "10.1.2.3")
	peer, worker, foreign := load(t, dir, certs.Peer), load(t, dir, certs.Worker), load(t, issue(t, t.TempDir()), certs.Peer)
	for name, c := range map[string]struct {
		listening, dialing *tls.Config
		ok                 bool
	}{
		"a name":               {peer.Listening(certs.Worker), worker.Dialing("a.nodes.test"), true},
		"an address":           {peer.Listening(certs.Peer), peer.Dialing("10.1.2.3"), true},
		"another name":         {peer.Listening(certs.Worker), worker.Dialing("a.other.test"), false},
		"the wrong role":       {peer.Listening(certs.Peer), worker.Dialing("localhost"), false},
		"a worker that serves": {worker.Listening(certs.Peer), peer.Dialing("localhost"), false},
		"a foreign server":     {foreign.Listening(certs.Peer), peer.Dialing("localhost"), false},
	} {
		if err := shake(t, c.listening, c.dialing); (err == nil) != c.ok {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRenewalKeepsTheCAAndNeedsNoRestart(t *testing.T) {
	dir := issue(t, t.TempDir())
	peer, worker := load(t, dir, certs.Peer), load(t, dir, certs.Worker)
	issue(t, dir, "new.test")
	if err := shake(t, peer.Listening(certs.Worker), worker.Dialing("new.test")); err != nil {
		t.Error(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "peer", "tls.key"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := shake(t, peer.Listening(certs.Worker), worker.Dialing("new.test")); err != nil {
		t.Errorf("halfway through a renewal: %v", err)
	}
}

func TestRenewalKeepsTheHostsUnlessOthersAreNamed(t *testing.T) {
	dir := issue(t, t.TempDir(), "old.test", "10.1.2.3")
	peer := load(t, dir, certs.Peer)
	reaches := func(host string) bool { return shake(t, peer.Listening(certs.Peer), peer.Dialing(host)) == nil }
	if issue(t, dir); !reaches("old.test") || !reaches("10.1.2.3") || !reaches("localhost") {
		t.Error("a plain renewal dropped a host")
	}
	if issue(t, dir, "new.test"); reaches("old.test") || !reaches("new.test") {
		t.Error("the hosts were not replaced")
	}
}

func TestRenewalPassesOnEveryTrustedCA(t *testing.T) {
	old, next := issue(t, t.TempDir()), issue(t, t.TempDir())
	var both []byte
	for _, dir := range []string{old, next} {
		ca, err := os.ReadFile(filepath.Join(dir, "ca.crt"))
		if err != nil {
			t.Fatal(err)
		}
		both = append(both, ca...)
	}
	if err := os.WriteFile(filepath.Join(old, "ca.crt"), both, 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(filepath.Join(issue(t, old), "worker", "ca.crt")); err != nil || string(got) != string(both) {
		t.Errorf("the worker trusts %s: %v", got, err)
	}
}

func TestNoCertificateOutlivesItsCA(t *testing.T) {
	const day = 24 * time.Hour
	dir := t.TempDir()
	if err := certs.Issue(dir, nil, certs.MaxDays*day); err != nil {
		t.Error(err)
	}
	if err := certs.Issue(dir, nil, (certs.MaxDays+2)*day); !fault.IsInvalid(err) || !strings.Contains(err.Error(), "valid only until") {
		t.Errorf("got %v", err)
	}
}

func TestKeysArePrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no permission bits")
	}
	dir := issue(t, t.TempDir())
	for _, key := range []string{"ca.key", "peer/tls.key", "worker/tls.key", "client/tls.key"} {
		if info, err := os.Stat(filepath.Join(dir, key)); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("%s: %v, %v", key, info, err)
		}
	}
}

func TestAnExpiredCertificateIsNamed(t *testing.T) {
	dir := t.TempDir()
	if err := certs.Issue(dir, nil, -time.Minute); err != nil {
		t.Fatal(err)
	}
	if _, err := certs.Load(filepath.Join(dir, "client"), certs.Client); !fault.IsInvalid(err) || !strings.Contains(err.Error(), "expired on") {
		t.Errorf("got %v", err)
	}
}

func TestLoopback(t *testing.T) {
	for address, want := range map[string]bool{
		"127.0.0.1:1": true, "127.8.0.1:1": true, "[::1]:1": true, "LOCALHOST:1": true,
		":1": false, "0.0.0.0:1": false, "[::]:1": false, "10.0.0.1:1": false, "localhost.test:1": false, "127.0.0.1.test:1": false, "127.0.0.1": false,
	} {
		if certs.Loopback(address) != want {
			t.Errorf("Loopback(%q) is not %v", address, want)
		}
	}
}
