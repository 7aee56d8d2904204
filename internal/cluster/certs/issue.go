package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
)

// MaxDays is the longest life of a certificate under a new CA.
const MaxDays = 3650

const (
	caKeyFile  = "ca.key"
	caLifetime = (MaxDays + 1) * 24 * time.Hour
	clockSkew  = time.Hour
)

var hostName = regexp.MustCompile(`^(\*\.)?[\w-]+(\.[\w-]+)*$`)

// Issue writes an identity for each role into a subfolder of dir named after it.
// It uses the CA in dir, or makes one. Coordinators may be reached at the hosts,
// and on loopback. With no hosts, a renewal keeps those that it finds.
func Issue(dir string, hosts []string, lifetime time.Duration) error {
	serving, err := servingAt(hosts)
	if len(hosts) == 0 {
		serving, err = servingAsBefore(filepath.Join(dir, string(Peer), certFile))
	}
	if err != nil {
		return err
	}
	ca, err := authority(dir)
	if err != nil {
		return err
	}
	if end := ca.Leaf.NotAfter; time.Now().Add(lifetime).After(end) {
		return fault.Invalidf("the CA in %s is valid only until %s: give fewer days, or make a new CA in another folder", dir, end.Format(time.DateOnly))
	}
	// While one CA replaces another, the file holds both.
	trusted, err := os.ReadFile(filepath.Join(dir, caFile))
	if err != nil {
		return err
	}
	for _, role := range Roles() {
		var cert x509.Certificate
		if role == Peer {
			cert = serving
			cert.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth}
		}
		cert.ExtKeyUsage = append(cert.ExtKeyUsage, x509.ExtKeyUsageClientAuth)
		cert.KeyUsage = x509.KeyUsageDigitalSignature
		cert.Subject = pkix.Name{CommonName: "rankspan " + string(role), OrganizationalUnit: []string{string(role)}}
		folder := filepath.Join(dir, string(role))
		if err := sign(&cert, lifetime, &ca, filepath.Join(folder, certFile), filepath.Join(folder, keyFile)); err != nil {
			return err
		}
		if err := atomicfile.WriteBytes(filepath.Join(folder, caFile), trusted); err != nil {
			return err
		}
	}
	return nil
}

// servingAt is the start of a certificate for the hosts and loopback.
func servingAt(hosts []string) (x509.Certificate, error) {
	serving := x509.Certificate{DNSNames: []string{"localhost"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback}}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			serving.IPAddresses = append(serving.IPAddresses, ip)
		} else if hostName.MatchString(host) {
			serving.DNSNames = append(serving.DNSNames, host)
		} else {
			return serving, fault.Invalidf("%q is not a host name or an IP address; give no port", host)
		}
	}
	return serving, nil
}

// servingAsBefore is servingAt for the hosts of the certificate at path, if there is one.
func servingAsBefore(path string) (x509.Certificate, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return servingAt(nil)
	}
	if block, _ := pem.Decode(content); block != nil {
		if old, err := x509.ParseCertificate(block.Bytes); err == nil {
			return x509.Certificate{DNSNames: old.DNSNames, IPAddresses: old.IPAddresses}, nil
		}
	}
	return x509.Certificate{}, fault.Invalidf("cannot read the hosts in %s, to keep them; name them with --hosts", path)
}

// authority never replaces a CA, since that would shut out all who trust it.
func authority(dir string) (tls.Certificate, error) {
	certPath, keyPath := filepath.Join(dir, caFile), filepath.Join(dir, caKeyFile)
	if _, err := os.Stat(certPath); errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(keyPath); err == nil {
			return tls.Certificate{}, fault.Invalidf("%s has no %s beside it", keyPath, caFile)
		}
		cert := &x509.Certificate{
			Subject: pkix.Name{CommonName: "rankspan CA"}, KeyUsage: x509.KeyUsageCertSign,
			IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true,
		}
		if err := sign(cert, caLifetime, nil, certPath, keyPath); err != nil {
			return tls.Certificate{}, err
		}
	}
	ca, err := tls.LoadX509KeyPair(certPath, keyPath)
	if err != nil {
		return ca, fault.Invalidf("cannot use the CA in %s: %w", dir, err)
	}
	return ca, nil
}

// sign writes a new key and its certificate, which signs itself if ca is nil.
func sign(cert *x509.Certificate, lifetime time.Duration, ca *tls.Certificate, certPath, keyPath string) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	if ca == nil {
		ca = &tls.Certificate{Leaf: cert, PrivateKey: key}
	}
	cert.NotBefore, cert.NotAfter = time.Now().Add(-clockSkew), time.Now().Add(lifetime)
	signed, err := x509.CreateCertificate(rand.Reader, cert, ca.Leaf, key.Public(), ca.PrivateKey)
	if err != nil {
		return err
	}
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(keyPath), 0o755); err != nil {
		return err
	}
	// A key is private from its first byte. One that exists keeps its owner and mode.
	if err := os.WriteFile(keyPath, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), 0o600); err != nil {
		return err
	}
	return atomicfile.WriteBytes(certPath, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed}))
}
