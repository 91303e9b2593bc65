// Package setup writes a new cluster's settings and credentials.
package setup

import (
	"crypto/rand"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/exit"
	"github.com/nullswarm/nullswarm/protocol"
)

// DefaultStoreLimit is the size of a cluster's store, on each coordinator.
const DefaultStoreLimit = 10 << 30

// A Cluster is what the user asks for.
type Cluster struct {
	Coordinators []string // HOST[:PORT]
	// Servers are the URLs of the user's own NATS, if any, and ServersCA a PEM
	// file that vouches for it.
	Servers   []string
	ServersCA string
}

type file struct{ name, text string }

// Write puts the cluster's files in dir, and returns their names. It replaces none.
func (c *Cluster) Write(dir string) (names []string, err error) {
	files, err := c.files()
	if err != nil {
		return nil, exit.With(exit.Usage, err)
	}
	for _, f := range files {
		if _, err := os.Lstat(filepath.Join(dir, f.name)); err == nil {
			return nil, exit.Usagef("%s exists, and new credentials would lock its cluster out: choose another folder", filepath.Join(dir, f.name))
		}
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	for _, f := range files {
		if err := f.create(dir); err != nil {
			return nil, err
		}
		names = append(names, f.name)
	}
	return names, nil
}

func (f file) create(dir string) error {
	out, err := os.OpenFile(filepath.Join(dir, f.name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = out.WriteString(f.text)
	return errors.Join(err, out.Sync(), out.Close())
}

func (c *Cluster) files() ([]file, error) {
	members, err := config.Members(c.Coordinators)
	if err != nil {
		return nil, err
	}
	authority, err := newAuthority()
	if err != nil {
		return nil, err
	}
	var addresses []string
	for _, m := range members {
		addresses = append(addresses, m.Address(config.NATSPort))
	}
	passwords := map[protocol.Role]string{protocol.RoleCoordinator: rand.Text(), protocol.RoleWorker: rand.Text(), protocol.RoleClient: rand.Text()}
	login := func(role protocol.Role) string { return text("user", string(role)) + text("password", passwords[role]) }

	// reach leads to the bus, and natsSide is what a coordinator needs of it.
	reach := list("servers", withScheme(addresses)) + text("tls-name", tlsName) + block("ca", authority.pem)
	natsSide := text("worker-password", passwords[protocol.RoleWorker]) + text("client-password", passwords[protocol.RoleClient])
	files := []file{{"ca.pem", authority.pem}}
	if len(c.Servers) > 0 || c.ServersCA != "" {
		if reach, err = c.reachOwnServers(); err != nil {
			return nil, err
		}
		natsSide = reach + "replicas: 1\n"
		if len(c.Servers) >= 3 {
			natsSide = reach + "replicas: 3\n"
		}
		files = append(files, file{"nats-users.conf", bus.ServerConfig(passwords)})
	}
	monitorPassword := rand.Text()
	for _, m := range members {
		own, err := authority.certify(m)
		if err != nil {
			return nil, err
		}
		files = append(files, file{m.Name + ".yaml", heading("coordinator") +
			text("name", m.Name) + list("coordinators", addresses) + text("data", m.Name+".data") +
			fmt.Sprintf("store-limit: %dGiB\n", DefaultStoreLimit>>30) +
			login(protocol.RoleCoordinator) + natsSide + text("monitor-password", monitorPassword) +
			block("peer-ca", authority.pem) + block("certificate", own.pem) + block("key", own.keyPEM)})
	}
	return append(files,
		file{"worker.yaml", heading("worker") + login(protocol.RoleWorker) + reach},
		file{"client.yaml", heading("run") + login(protocol.RoleClient) + reach}), nil
}

func (c *Cluster) reachOwnServers() (string, error) {
	if len(c.Servers) == 0 {
		return "", errors.New("--nats-ca is for your own NATS: name that with --nats")
	}
	reach := list("servers", withScheme(c.Servers))
	if c.ServersCA == "" {
		return reach, nil
	}
	pem, err := os.ReadFile(c.ServersCA)
	if err != nil {
		return "", err
	}
	if !x509.NewCertPool().AppendCertsFromPEM(pem) || strings.Contains(string(pem), "PRIVATE KEY") {
		return "", fmt.Errorf("%s: give a PEM file with the authority's certificate, and no key", c.ServersCA)
	}
	return reach + block("ca", string(pem)), nil
}

// withScheme asks for TLS wherever an address does not say.
func withScheme(addresses []string) (urls []string) {
	for _, address := range addresses {
		if !strings.Contains(address, "://") {
			address = "tls://" + address
		}
		urls = append(urls, address)
	}
	return urls
}

func heading(command string) string {
	return "# For `nullswarm " + command + " --config`. It holds secrets: let nobody else read it.\n"
}

func text(key, value string) string { return key + ": " + strconv.Quote(value) + "\n" }

func list(key string, values []string) string {
	yaml := key + ":\n"
	for _, value := range values {
		yaml += "  - " + strconv.Quote(value) + "\n"
	}
	return yaml
}

func block(key, lines string) string {
	return key + ": |\n  " + strings.ReplaceAll(strings.TrimSpace(lines), "\n", "\n  ") + "\n"
}
