package server

import (
	"fmt"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rankspan/rankspan/internal/cluster/ledger"
	"github.com/rankspan/rankspan/internal/cluster/scheduler"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// nodes lists the coordinators. One that is away is taken to read what all were last
// known to read, so that a new leader can accept any job while a node is down.
func (l *leader) nodes() []*pb.Node {
	nodes, recorded := l.store.Nodes(), l.recordedFormat()
	for _, node := range nodes {
		if !node.GetReachable() {
			node.Format = max(node.GetFormat(), recorded)
		}
	}
	return nodes
}

func (l *leader) recordedFormat() (format uint32) {
	l.store.Read(func(stored *ledger.Ledger) { format = stored.CommonFormat() })
	return format
}

// commonFormat is the newest that every coordinator reads. An entry that needs more would stop one.
func (l *leader) commonFormat() uint32 {
	format := wire.Format
	for _, node := range l.nodes() {
		format = min(format, node.GetFormat())
	}
	return max(format, wire.FirstFormat)
}

// planFormat is the format to plan a request in: the newest that the whole cluster reads,
// unless the request needs more. Workers that have yet to join may be of any release.
func (l *leader) planFormat(requestNeeds uint32) uint32 {
	var workers []scheduler.WorkerLoad
	l.look(func(s *scheduler.Scheduler, _ *ledger.Ledger) { workers = s.Workers() })
	if len(workers) == 0 {
		return requestNeeds
	}
	format := l.commonFormat()
	for _, w := range workers {
		format = min(format, w.Format)
	}
	return max(format, requestNeeds)
}

// checkNodes returns an error unless every coordinator reads the format, which what needs.
func (l *leader) checkNodes(what string, format uint32) error {
	var behind []string
	for _, node := range l.nodes() {
		switch reads := max(node.GetFormat(), wire.FirstFormat); {
		case reads >= format:
		case node.GetReachable():
			behind = append(behind, fmt.Sprintf("node %s reads only format %d", node.GetId(), reads))
		default:
			behind = append(behind, fmt.Sprintf("node %s is down, and has not been seen to read it", node.GetId()))
		}
	}
	if len(behind) == 0 {
		return nil
	}
	return status.Errorf(codes.FailedPrecondition, "%s needs format %d, and %s; upgrade the cluster, and try again once every coordinator has started on the new release",
		what, format, strings.Join(behind, ", and "))
}

// waitingFor names the workers that a job lacks.
func waitingFor(format uint32) string {
	if format == wire.FirstFormat {
		return "workers"
	}
	return fmt.Sprintf("workers that read format %d", format)
}
