// Command coordinator computes simultaneous confidence intervals for ranks, alone or
// as the head of a cluster.
package main

import (
	"os"

	"github.com/rankspan/rankspan/internal/cli/coordinator"
)

func main() { os.Exit(coordinator.Main()) }
