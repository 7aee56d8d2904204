package cli

import (
	"cmp"
	"fmt"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/certs"
	"github.com/rankspan/rankspan/internal/client"
	"github.com/rankspan/rankspan/internal/fault"
	"github.com/rankspan/rankspan/internal/worker"
)

func runCommand() *cobra.Command {
	var (
		dial    dialFlags
		shared  daemonFlags
		threads int
		name    string
	)
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Work for a cluster",
		Long: `Run the shards that a cluster hands out, until stopped. A worker waits for its
cluster without limit, and may join or leave at any time. On SIGTERM or Ctrl-C it
reports what it has and gives the rest back.

Every flag can also come from the environment: RANKSPAN_ADDR for --addr.`,
		Example: `  worker run --addr 127.0.0.1:7070
  worker run --addr a:7070,b:7070,c:7070 --tls-dir certs/worker --threads 8`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := allFromEnvironment(cmd); err != nil {
				return err
			}
			if threads < 0 || threads > maxThreads {
				return fault.Invalidf("threads must be between 1 and %d; got %d", maxThreads, threads)
			}
			config, err := dial.config(certs.Worker)
			if err != nil {
				return err
			}
			d, err := shared.start(cmd)
			if err != nil {
				return err
			}
			defer d.close()
			config.OnTrouble = func(trouble error) { d.log.Warn("waiting for the cluster", "reason", trouble) }
			host, _ := os.Hostname() // the process id alone will do
			w := worker.New(worker.Config{
				Cluster: client.New(config), Name: cmp.Or(name, fmt.Sprintf("%s/%d", host, os.Getpid())),
				Threads: cmp.Or(threads, runtime.GOMAXPROCS(0)), Release: buildVersion(), Log: d.log,
			})
			d.serveProbes(w)
			return w.Run(cmd.Context())
		},
	}
	cmd.Flags().SortFlags = false
	dial.registerPatient(cmd)
	cmd.Flags().IntVar(&threads, "threads", 0, "shards to run at once (default: all cores, or a container's CPU limit)")
	cmd.Flags().StringVar(&name, "name", "", "how status and logs call this worker (default: HOST/PID)")
	shared.register(cmd)
	return cmd
}
