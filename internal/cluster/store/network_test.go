package store

import (
	"crypto/tls"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rankspan/rankspan/internal/cluster/certs"
)

func TestOnlyTheClustersPeersReachRaft(t *testing.T) {
	t.Parallel()
	identities := func() map[certs.Role]*certs.Identity {
		dir, all := t.TempDir(), map[certs.Role]*certs.Identity{}
		must(t, certs.Issue(dir, nil, time.Hour))
		for _, role := range certs.Roles() {
			var err error
			all[role], err = certs.Load(filepath.Join(dir, string(role)), role)
			must(t, err)
		}
		return all
	}
	ours, foreign := identities(), identities()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	address := listener.Addr().String()
	member := func(id string, others ...string) Config {
		config := lone("")
		config.ID, config.Identity, config.Peers = id, ours[certs.Peer], map[string]string{id: address}
		for _, other := range others {
			config.Peers[other] = address
		}
		return config
	}
	config := member("a", "b", "c")
	config.Listener = listener
	server := newNetwork(config)
	defer func() { must(t, server.Close()) }()

	// These callers trust the server, so that it is the server which refuses.
	anonymous, stranger := ours[certs.Peer].Dialing("localhost"), ours[certs.Peer].Dialing("localhost")
	anonymous.GetClientCertificate = nil
	stranger.GetClientCertificate = foreign[certs.Peer].Dialing("").GetClientCertificate
	for name, dialing := range map[string]*tls.Config{
		"plain text": nil, "no certificate": anonymous, "a foreign CA": stranger,
		"a worker": ours[certs.Worker].Dialing("localhost"), "a client": ours[certs.Client].Dialing("localhost"),
	} {
		conn, err := net.Dial("tcp", address)
		must(t, err)
		if dialing != nil {
			conn = tls.Client(conn, dialing)
		}
		if err := newNetwork(member("b", "a", "c")).greet(conn, "a"); err == nil {
			t.Errorf("%s was greeted", name)
		}
	}

	for want, caller := range map[string]Config{"in a cluster of": member("b", "a"), "also has the id": member("a", "b", "c")} {
		if _, err := newNetwork(caller).Dial("a", time.Minute); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if learnt := len(server.addresses); learnt != 1 {
		t.Errorf("the server took %d callers for peers", learnt-1)
	}

	peer := newNetwork(member("b", "a", "c"))
	if _, err := peer.Dial("c", time.Minute); err == nil || !strings.Contains(err.Error(), `it is node "a", not "c"`) {
		t.Errorf("at another node's address: %v", err)
	}
	conn, err := peer.Dial("a", time.Minute)
	must(t, err)
	must(t, conn.Close())
}
