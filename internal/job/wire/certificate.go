package wire

import (
	"github.com/rankspan/rankspan/internal/method/distinct"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func fromCertificate(c *distinct.Certificate) *pb.Certificate {
	if c == nil {
		return nil
	}
	return &pb.Certificate{Shape: string(c.Shape), Scale: c.Scale, Bound: c.Bound, Own: c.Own, Other: c.Other, Cut: c.Cut}
}

func toCertificate(m *pb.Certificate) *distinct.Certificate {
	if m == nil {
		return nil
	}
	return &distinct.Certificate{Shape: distinct.Shape(m.Shape), Scale: m.Scale, Bound: m.Bound, Own: m.Own, Other: m.Other, Cut: m.Cut}
}
