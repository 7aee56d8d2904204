package pairwise

import (
	"context"

	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// At returns the intervals at a given critical value, by sorted position.
func At(ctx context.Context, s *lr.Sample, critical float64, threads int) (merge.Bounds, error) {
	return newTable(s).intervals(ctx, critical, threads)
}
