// Package cli holds the transcripts that test the two programs. Their commands are in the
// packages coordinator and worker, and what they share in flags.
package cli
