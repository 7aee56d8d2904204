// Package clustertest has no code but its tests and benchmarks, which run clusters
// of real processes, and of containers under the build tag docker.
package clustertest
