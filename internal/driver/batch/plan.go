// Package batch drives a job through files, for a scheduler such as Slurm or
// Kubernetes: a plan, a part from each of some tasks, and their merge.
//
// An error is fault.ErrInvalid only if running the same step again cannot help.
package batch

import (
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// Plan is a job as read from its file.
type Plan struct {
	Job *job.Plan

	checksum checksum
	// shape is the stored one. Another release may prefer another grain, and all
	// tasks must divide the job alike.
	shape job.Shape
}

// WritePlan stores a job at path, atomically.
func WritePlan(path string, p *job.Plan) error { return planKind.write(path, wire.FromPlan(p)) }

// ReadPlan opens what WritePlan stored, in this or any earlier release.
func ReadPlan(path string) (*Plan, error) {
	var m pb.Plan
	sum, err := planKind.read(path, &m)
	if err != nil {
		return nil, err
	}
	restored, err := wire.ToPlan(&m)
	if err != nil {
		return nil, fault.Invalidf("plan %q: %w", path, err)
	}
	return &Plan{Job: restored, checksum: sum, shape: wire.ToShape(m.GetShape())}, nil
}
