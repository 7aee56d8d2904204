package flags

import (
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/client"
)

// TLS is the flags that say how connections are secured.
type TLS struct {
	dir      string
	insecure bool
}

func (f *TLS) Register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.dir, "tls-dir", "", "use mutual TLS, with ca.crt, tls.crt and tls.key in `DIR`")
	cmd.Flags().BoolVar(&f.insecure, "insecure", false, "allow plain text, with no check of who calls, beyond loopback")
}

// Identity is nil for plain text, which must be allowed for each of the addresses.
func (f *TLS) Identity(role certs.Role, addresses ...string) (*certs.Identity, error) {
	if f.dir != "" {
		if f.insecure {
			return nil, fault.Invalidf("--tls-dir and --insecure contradict each other; give one")
		}
		return certs.Load(f.dir, role)
	}
	for _, address := range addresses {
		if !f.insecure && !certs.Loopback(address) {
			return nil, fault.Invalidf("%s is not a loopback address: give --tls-dir (see `coordinator certs`), or --insecure on a network that you trust", address)
		}
	}
	return nil, nil
}

// CheckAddress checks a flag's HOST:PORT. Only a listener may leave the host or port to the system.
func CheckAddress(flag, address string, listener bool) error {
	host, digits, err := net.SplitHostPort(address)
	if err == nil {
		if port, err := strconv.ParseUint(digits, 10, 16); err == nil && (listener || host != "" && port != 0) {
			return nil
		}
	}
	return fault.Invalidf("%s: %q is not HOST:PORT", flag, address)
}

// Dial is the flags that say how to reach a cluster.
type Dial struct {
	Addr       string
	tls        TLS
	serverName string
	timeout    time.Duration
}

// RegisterPatient is Register for a caller that never gives up.
func (f *Dial) RegisterPatient(cmd *cobra.Command) {
	f.timeout = client.DefaultTimeout
	cmd.Flags().StringVar(&f.Addr, "addr", "", "`HOST:PORT[,...]` of any of a cluster's coordinators")
	f.tls.Register(cmd)
	cmd.Flags().StringVar(&f.serverName, "tls-server-name", "", "the `NAME` to expect in coordinators' certificates (default: the host dialled)")
}

func (f *Dial) Register(cmd *cobra.Command) {
	f.RegisterPatient(cmd)
	cmd.Flags().DurationVar(&f.timeout, "connect-timeout", f.timeout, "give up when no coordinator has answered for this long")
}

func (f *Dial) Config(role certs.Role) (client.Config, error) {
	config := client.Config{ServerName: f.serverName, Insecure: f.tls.insecure, Timeout: f.timeout}
	if f.Addr == "" {
		return config, fault.Invalidf("no cluster is named: give --addr HOST:PORT, or set RANKSPAN_ADDR")
	}
	if f.timeout <= 0 {
		return config, fault.Invalidf("connect-timeout must be positive; got %v", f.timeout)
	}
	for address := range strings.SplitSeq(f.Addr, ",") {
		address = strings.TrimSpace(address)
		if err := CheckAddress("--addr", address, false); err != nil {
			return config, err
		}
		config.Addresses = append(config.Addresses, address)
	}
	var err error
	config.Identity, err = f.tls.Identity(role, config.Addresses...)
	return config, err
}

// Connect returns a client that tells the user when it cannot reach a leader.
func (f *Dial) Connect(cmd *cobra.Command, role certs.Role) (*client.Cluster, error) {
	if err := FromEnvironment(cmd, "addr", "tls-dir", "insecure", "tls-server-name", "connect-timeout"); err != nil {
		return nil, err
	}
	config, err := f.Config(role)
	config.OnTrouble = func(trouble error) { Interject(cmd, "still trying: "+trouble.Error()) }
	return client.New(config), err
}

// Interject writes a note over any progress bar, which draws itself again below.
func Interject(cmd *cobra.Command, note string) {
	if width := TerminalWidth(cmd.ErrOrStderr()); width > 0 && !DumbTerminal() {
		note = "\r" + strings.Repeat(" ", width-1) + "\r" + note
	}
	fmt.Fprintln(cmd.ErrOrStderr(), note)
}
