// Package clustertest has no code but its tests and benchmarks. They run clusters of
// real processes, batch mode under a Slurm of their own, and containers under the
// build tag docker.
//
// TestChaos runs in rounds of about a minute, each on a new cluster with the next
// seed. Its load is the clients that submit jobs and check them meanwhile. For an hour:
//
//	go test ./internal/testing/clustertest -v -run Chaos -chaos.time 1h -timeout 0
package clustertest
