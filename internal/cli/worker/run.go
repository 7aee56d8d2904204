package worker

import (
	"cmp"
	"fmt"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/client"
	"github.com/rankspan/rankspan/internal/cluster/worker"
)

func runCommand() *cobra.Command {
	var (
		dial    flags.Dial
		shared  flags.Daemon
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
			if err := flags.AllFromEnvironment(cmd); err != nil {
				return err
			}
			if err := flags.CheckThreads("threads", threads); err != nil {
				return err
			}
			config, err := dial.Config(certs.Worker)
			if err != nil {
				return err
			}
			d, err := shared.Start(cmd)
			if err != nil {
				return err
			}
			defer d.Close()
			config.OnTrouble = func(trouble error) { d.Log.Warn("waiting for the cluster", "reason", trouble) }
			host, _ := os.Hostname() // the process id alone will do
			w := worker.New(worker.Config{
				Cluster: client.New(config), Name: cmp.Or(name, fmt.Sprintf("%s/%d", host, os.Getpid())),
				Threads: cmp.Or(threads, runtime.GOMAXPROCS(0)), Release: flags.Version(), Log: d.Log,
			})
			d.ServeProbes(w)
			return w.Run(cmd.Context())
		},
	}
	cmd.Flags().SortFlags = false
	dial.RegisterPatient(cmd)
	cmd.Flags().IntVar(&threads, "threads", 0, "shards to run at once (default: all cores, or a container's CPU limit)")
	cmd.Flags().StringVar(&name, "name", "", "how status and logs call this worker (default: HOST/PID)")
	shared.Register(cmd)
	return cmd
}
