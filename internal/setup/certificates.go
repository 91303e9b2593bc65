package setup

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/nullswarm/nullswarm/config"
)

// tlsName is on every coordinator's certificate, and is what nodes verify. The
// authority signs nothing else, so a coordinator can move to any address.
const tlsName = "coordinator.nullswarm.internal"

const certificateYears = 20

// An identity is a certificate with its key.
type identity struct {
	certificate *x509.Certificate
	key         *ecdsa.PrivateKey
	pem, keyPEM string
}

// newAuthority returns a cluster's certificate authority. Its key is never saved.
func newAuthority() (*identity, error) {
	return issue(&x509.Certificate{
		Subject:               pkix.Name{CommonName: "nullswarm cluster " + rand.Text()[:8]},
		IsCA:                  true,
		BasicConstraintsValid: true,
		MaxPathLenZero:        true,
		KeyUsage:              x509.KeyUsageCertSign,
	}, nil)
}

// certify returns a coordinator's identity, which it uses both as a server and as a client.
func (authority *identity) certify(m config.Member) (*identity, error) {
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: m.Name},
		DNSNames:    []string{tlsName},
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	// The certificate also names the host, for other tools such as Prometheus.
	if ip := net.ParseIP(m.Host); ip != nil {
		template.IPAddresses = []net.IP{ip}
	} else {
		template.DNSNames = append(template.DNSNames, m.Host)
	}
	return issue(template, authority)
}

// issue makes a new key, and a certificate for it from template. If signer is nil,
// the certificate is self-signed.
func issue(template *x509.Certificate, signer *identity) (*identity, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	if signer == nil {
		signer = &identity{certificate: template, key: key}
	}
	template.NotBefore = time.Now().AddDate(0, 0, -1)
	template.NotAfter = time.Now().AddDate(certificateYears, 0, 0)
	der, err := x509.CreateCertificate(
		rand.Reader, template, signer.certificate, &key.PublicKey, signer.key)
	if err != nil {
		return nil, fmt.Errorf("making a certificate: %w", err)
	}
	certificate, parseErr := x509.ParseCertificate(der)
	keyDER, keyErr := x509.MarshalPKCS8PrivateKey(key)
	encode := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	issued := &identity{
		certificate: certificate,
		key:         key,
		pem:         encode("CERTIFICATE", der),
		keyPEM:      encode("PRIVATE KEY", keyDER),
	}
	return issued, errors.Join(parseErr, keyErr)
}

// TLS returns a coordinator's two TLS configurations. callers is for clients that log in
// with a password. peers is for both ends of a connection between coordinators, and
// requires a certificate from each.
func TLS(settings *config.Node) (callers, peers *tls.Config, err error) {
	certificate, err := tls.X509KeyPair([]byte(settings.Certificate), []byte(settings.Key))
	if err != nil {
		return nil, nil, fmt.Errorf("the settings certificate and key: %w", err)
	}
	authority := x509.NewCertPool()
	if !authority.AppendCertsFromPEM([]byte(settings.PeerCA)) {
		return nil, nil, errors.New("the setting peer-ca holds no certificate: give it as PEM text")
	}
	callers = &tls.Config{
		Certificates: []tls.Certificate{certificate},
		MinVersion:   tls.VersionTLS13,
	}
	peers = callers.Clone()
	peers.ServerName = tlsName
	peers.RootCAs = authority
	peers.ClientAuth = tls.RequireAndVerifyClientCert
	peers.ClientCAs = authority
	return callers, peers, nil
}
