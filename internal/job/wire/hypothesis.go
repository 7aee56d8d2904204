package wire

import (
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/hypothesis"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func fromBlock(rows []int) *pb.Block {
	return &pb.Block{Rows: each(rows, func(row int) uint32 { return uint32(row) })}
}

func toBlock(m *pb.Block) []int { return each(m.GetRows(), func(row uint32) int { return int(row) }) }

func fromHypothesis(h *hypothesis.Hypothesis) *pb.Hypothesis {
	if h == nil {
		return nil
	}
	return &pb.Hypothesis{Blocks: each(h.Blocks, fromBlock)}
}

func toHypothesis(m *pb.Hypothesis) *hypothesis.Hypothesis {
	if m == nil {
		return nil
	}
	return &hypothesis.Hypothesis{Blocks: each(m.Blocks, toBlock)}
}

func fromVerdict(v *job.Verdict) *pb.Verdict {
	if v == nil {
		return nil
	}
	mix := v.Mixture
	return &pb.Verdict{
		Levels: each(v.Levels, func(l hypothesis.Level) *pb.Level {
			return &pb.Level{Block: fromBlock(l.Rows), Mean: l.Mean, Lr: l.LR}
		}),
		Critical: v.Critical, PValue: v.PValue,
		Mixture: &pb.MixtureTest{PValue: mix.PValue, StdError: mix.StdError, Draws: uint32(mix.Draws), Weights: mix.Weights},
	}
}

func toVerdict(m *pb.Verdict) *job.Verdict {
	if m == nil {
		return nil
	}
	mix := m.Mixture
	return &job.Verdict{
		Fit: hypothesis.Fit{Levels: each(m.Levels, func(l *pb.Level) hypothesis.Level {
			return hypothesis.Level{Rows: toBlock(l.GetBlock()), Mean: l.GetMean(), LR: l.GetLr()}
		})},
		Critical: m.Critical, PValue: m.PValue,
		Mixture: job.MixtureTest{PValue: mix.GetPValue(), StdError: mix.GetStdError(), Draws: int(mix.GetDraws()), Weights: mix.GetWeights()},
	}
}
