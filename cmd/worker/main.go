// Command worker runs shards of jobs, for a cluster or a batch scheduler.
package main

import (
	"os"

	"github.com/rankspan/rankspan/internal/cli/worker"
)

func main() { os.Exit(worker.Main()) }
