package coordinator

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/ledger"
)

func backupCommand() *cobra.Command {
	var dial flags.Dial
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Save all jobs of a running cluster",
		Long: `Save all jobs of a running cluster, with their progress and results. FILE is
replaced only if it is a backup, or empty. With TLS this needs the peer certificate.`,
		Example: `  coordinator backup jobs.backup --addr 127.0.0.1:7070`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			cluster, err := dial.Connect(cmd, certs.Peer)
			if err != nil {
				return err
			}
			path := args[0]
			if err := checkBackupPath(path); err != nil {
				return err
			}
			var jobs, size uint64
			err = cluster.Backup(cmd.Context(), func(backup io.Reader) error {
				return atomicfile.Write(path, func(file io.Writer) (err error) {
					jobs, size, err = ledger.CopySnapshot(file, backup)
					return err
				})
			})
			if err == nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s to %s, %s bytes\n", counted(jobs, "jobs"), text.Terminal(path), text.Count(size))
			}
			return err
		},
	}
	dial.Register(cmd)
	return cmd
}

// checkBackupPath keeps a slip of the hand from costing a table or a result.
func checkBackupPath(path string) error {
	if err := atomicfile.Check(path); err != nil {
		return fault.Invalidf("cannot %w", err)
	}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		file, err := os.Open(path)
		if err != nil {
			return fault.Invalid(err)
		}
		defer func() { _ = file.Close() }() // it was only read
		if !ledger.IsSnapshot(file) {
			return fault.Invalidf("%s is there already and is not a backup; choose another name, or remove it first", path)
		}
	}
	return nil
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
