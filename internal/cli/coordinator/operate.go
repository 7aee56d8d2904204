package coordinator

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/cluster/certs"
)

func certsCommand() *cobra.Command {
	var (
		hosts []string
		days  int
	)
	cmd := &cobra.Command{
		Use:   "certs DIR",
		Short: "Make a CA and the certificates for a cluster",
		Long: `Make a CA in DIR, and the folders DIR/peer, DIR/worker and DIR/client to give as
--tls-dir to coordinators, workers and users. Keep DIR/ca.key to yourself.

If DIR has a CA already, it is kept and the three certificates are renewed,
for the same hosts unless --hosts names others.`,
		Example: `  coordinator certs certs --hosts a.example.org,b.example.org,c.example.org`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if days < 1 || days > certs.MaxDays {
				return fault.Invalidf("days must be between 1 and %d; got %d", certs.MaxDays, days)
			}
			if err := certs.Issue(args[0], hosts, time.Duration(days)*24*time.Hour); err != nil {
				return err
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "wrote the folders peer, worker and client in %s, valid for %d days\n", args[0], days)
			return nil
		},
	}
	cmd.Flags().StringSliceVar(&hosts, "hosts", nil, "names or IP addresses at which coordinators are reached, besides loopback; *.domain works")
	cmd.Flags().IntVar(&days, "days", 730, "how long the three certificates are valid")
	return cmd
}

func backupCommand() *cobra.Command {
	var dial flags.Dial
	cmd := &cobra.Command{
		Use:     "backup FILE",
		Short:   "Save all jobs of a running cluster",
		Long:    "Save all jobs of a running cluster, with their progress and results. With TLS this needs the peer certificate.",
		Example: `  coordinator backup jobs.backup --addr 127.0.0.1:7070`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			cluster, err := dial.Connect(cmd, certs.Peer)
			if err != nil {
				return err
			}
			if err := atomicfile.Check(args[0]); err != nil {
				return fault.Invalidf("cannot %w", err)
			}
			return cluster.Backup(cmd.Context(), func(backup io.Reader) error {
				return atomicfile.Write(args[0], func(file io.Writer) error {
					_, err := io.Copy(file, backup)
					return err
				})
			})
		},
	}
	dial.Register(cmd)
	return cmd
}

func restoreCommand() *cobra.Command {
	var dial flags.Dial
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Add the jobs of a backup to a running cluster",
		Long: `Add the jobs of a backup to a running cluster of any size. Unfinished jobs go on
from where they were, and jobs that the cluster already has are left alone. With
TLS this needs the peer certificate.`,
		Example: `  coordinator restore jobs.backup --addr 127.0.0.1:7070`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			cluster, err := dial.Connect(cmd, certs.Peer)
			if err != nil {
				return err
			}
			file, err := os.ReadFile(args[0])
			if err != nil {
				return fault.Invalid(err)
			}
			jobs, err := cluster.Restore(cmd.Context(), file)
			if err == nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "jobs in the backup, all now in the cluster: %d\n", jobs)
			}
			return err
		},
	}
	dial.Register(cmd)
	return cmd
}
