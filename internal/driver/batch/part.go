package batch

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/driver/embedded"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// part is what one task found.
type part struct {
	Task
	fold *job.Fold
}

// Run computes a task's share of the job, stores it in dir, which it creates, and
// returns the part's path. If ctx ends first it stores nothing.
func (p *Plan) Run(ctx context.Context, t Task, dir string, opts embedded.Options) (string, error) {
	if err := t.Validate(); err != nil {
		return "", err
	}
	path := filepath.Join(dir, t.fileName())
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", lasting(err)
	}
	if err := atomicfile.Check(path); err != nil {
		return "", lasting(err)
	}
	share := t.share(p.shape)
	if show := opts.OnProgress; show != nil && p.shape.Measure != job.Ends {
		total := p.Job.Shape.Progress(&job.Fold{Done: share}).Done
		opts.OnProgress = func(progress job.Progress) {
			progress.Total = total
			show(progress)
		}
	}
	fold, err := embedded.RunRanges(ctx, p.Job, share, opts)
	if err != nil {
		return "", err
	}
	return path, partKind.write(path, p.encode(part{t, fold}))
}

func (p *Plan) encode(found part) *pb.Part {
	return &pb.Part{PlanChecksum: p.checksum[:], Index: uint32(found.Index), Count: uint32(found.Count), Fold: wire.FromFold(found.fold)}
}

// readPart opens a part, and makes sure that it is its task's work on this plan.
func (p *Plan) readPart(path string) (part, error) {
	var m pb.Part
	if _, err := partKind.read(path, &m); err != nil {
		return part{}, err
	}
	if !bytes.Equal(m.GetPlanChecksum(), p.checksum[:]) {
		return part{}, fault.Invalidf("%q belongs to another plan", path)
	}
	found, err := p.decode(&m)
	if err != nil {
		return part{}, fault.Invalidf("%q is unsound: %w", path, err)
	}
	return found, nil
}

func (p *Plan) decode(m *pb.Part) (part, error) {
	t := Task{Index: int(m.GetIndex()), Count: int(m.GetCount())}
	if err := t.Validate(); err != nil {
		return part{}, err
	}
	fold, err := wire.ToFold(m.GetFold(), p.Job.Shape)
	if err != nil {
		return part{}, err
	}
	share := t.share(p.shape)
	strays := slices.ContainsFunc(fold.Done, func(r job.Range) bool { return len(share.Gaps(r)) > 0 })
	if short := fold.Done.Len() < share.Len(); strays || short && p.Job.Shape.Budget == 0 {
		return part{}, fmt.Errorf("its work is not that of index %d of %d", t.Index, t.Count)
	}
	return part{t, fold}, nil
}
