// Package certs is the cluster's mutual TLS: who may do what, and the files that
// prove it.
package certs

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/rankspan/rankspan/internal/base/fault"
)

// Role is what a certificate's holder may do. It is an organizational unit (OU)
// of the subject.
type Role string

// The roles. None includes another.
const (
	Client Role = "client"
	Worker Role = "worker"
	Peer   Role = "peer" // a coordinator
)

// Roles lists all roles.
func Roles() []Role { return []Role{Client, Worker, Peer} }

// The files of an identity, named as in a Secret made by cert-manager.
const (
	caFile   = "ca.crt"
	certFile = "tls.crt"
	keyFile  = "tls.key"
)

// Identity is a certificate, its key, and the CAs that it trusts. The first two are
// read again for each connection, so renewing them needs no restart.
type Identity struct {
	dir   string
	roots *x509.CertPool
	last  atomic.Pointer[tls.Certificate]
}

// Load reads the identity in a folder, which must be fit for the role.
func Load(dir string, role Role) (*Identity, error) {
	id := &Identity{dir: dir, roots: x509.NewCertPool()}
	roots, err := os.ReadFile(filepath.Join(dir, caFile))
	if err != nil {
		return nil, fault.Invalidf("the TLS folder needs %s, %s and %s: %w", caFile, certFile, keyFile, err)
	}
	if !id.roots.AppendCertsFromPEM(roots) {
		return nil, fault.Invalidf("%s holds no PEM certificate", filepath.Join(dir, caFile))
	}
	pair, err := id.read()
	if err != nil {
		return nil, fault.Invalidf("cannot use the certificate in %s: %w", dir, err)
	}
	if err := Require(pair.Leaf, role); err != nil {
		return nil, fault.Invalidf("%s: %w", dir, err)
	}
	if time.Now().After(pair.Leaf.NotAfter) {
		return nil, fault.Invalidf("the certificate in %s expired on %s", dir, pair.Leaf.NotAfter.Format(time.DateOnly))
	}
	id.last.Store(&pair)
	return id, nil
}

func (id *Identity) read() (tls.Certificate, error) {
	return tls.LoadX509KeyPair(filepath.Join(id.dir, certFile), filepath.Join(id.dir, keyFile))
}

// current keeps the last good pair while a renewal has replaced only one file.
func (id *Identity) current() *tls.Certificate {
	if pair, err := id.read(); err == nil {
		id.last.Store(&pair)
	}
	return id.last.Load()
}

// Expiry is when the certificate that is now in the folder stops being accepted: at its
// own end, or at that of a CA above it.
func (id *Identity) Expiry() time.Time {
	pair := id.current()
	// It is verified as of its start, so that the answer stays the same once it has expired.
	options := x509.VerifyOptions{
		Roots: id.roots, Intermediates: x509.NewCertPool(), CurrentTime: pair.Leaf.NotBefore, KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny},
	}
	for _, encoded := range pair.Certificate[1:] {
		if cert, err := x509.ParseCertificate(encoded); err == nil {
			options.Intermediates.AddCert(cert)
		}
	}
	chains, err := pair.Leaf.Verify(options)
	if err != nil {
		return pair.Leaf.NotAfter // only the other ends need to trust its CA
	}
	var ends []time.Time
	for _, chain := range chains {
		ends = append(ends, slices.MinFunc(chain, func(a, b *x509.Certificate) int { return a.NotAfter.Compare(b.NotAfter) }).NotAfter)
	}
	return slices.MaxFunc(ends, time.Time.Compare)
}

// Listening is the configuration of a listener that admits the given roles.
func (id *Identity) Listening(roles ...Role) *tls.Config {
	return &tls.Config{
		MinVersion:             tls.VersionTLS13,
		ClientAuth:             tls.RequireAndVerifyClientCert,
		ClientCAs:              id.roots,
		SessionTicketsDisabled: true,
		GetCertificate:         func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return id.current(), nil },
		VerifyConnection:       func(state tls.ConnectionState) error { return Require(state.PeerCertificates[0], roles...) },
	}
}

// Dialing is the configuration for reaching a coordinator, whose certificate must
// bear the name and the role Peer.
func (id *Identity) Dialing(serverName string) *tls.Config {
	return &tls.Config{
		MinVersion:           tls.VersionTLS13,
		ServerName:           serverName,
		RootCAs:              id.roots,
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return id.current(), nil },
		VerifyConnection:     func(state tls.ConnectionState) error { return Require(state.PeerCertificates[0], Peer) },
	}
}

// Require returns an error unless the certificate has one of the roles.
func Require(cert *x509.Certificate, roles ...Role) error {
	units := cert.Subject.OrganizationalUnit
	if slices.ContainsFunc(units, func(unit string) bool { return slices.Contains(roles, Role(unit)) }) {
		return nil
	}
	return fmt.Errorf("the certificate has the roles (OU) %q, and this needs one of %q", units, roles)
}

// Loopback reports whether HOST:PORT is sure to stay on this machine.
func Loopback(address string) bool {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return false
	}
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback() || strings.EqualFold(host, "localhost")
}
