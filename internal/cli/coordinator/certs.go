package coordinator

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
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
