package coordinator

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/cluster/certs"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

func statusCommand() *cobra.Command {
	var (
		dial   flags.Dial
		format string
	)
	cmd := &cobra.Command{
		Use:   "status [JOB]",
		Short: "Show a cluster's leader, workers and jobs",
		Example: `  coordinator status --addr 127.0.0.1:7070
  coordinator status 3f9c2a71d04e --addr 127.0.0.1:7070 --format json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if format != tableFormat && format != jsonFormat {
				return fault.Invalidf("unknown format %q: choose table or json", format)
			}
			var id string
			for _, id = range args {
				if err := protocol.CheckID("job", id); err != nil {
					return err
				}
			}
			cluster, err := dial.Connect(cmd, certs.Client)
			if err != nil {
				return err
			}
			status, err := cluster.Status(cmd.Context(), id)
			if err != nil {
				return err
			}
			if format == jsonFormat {
				return writeStatusJSON(cmd.OutOrStdout(), status)
			}
			return writeStatus(cmd.OutOrStdout(), status)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&format, "format", tableFormat, "table or json")
	flags.Complete(cmd, "format", tableFormat, jsonFormat)
	dial.Register(cmd)
	return cmd
}

// waitingFor is empty unless the job waits. A leader of format 1 says only that it does.
func waitingFor(j *pb.JobStatus) string {
	if !j.GetWaitingForWorkers() {
		return ""
	}
	return cmp.Or(j.GetWaitingFor(), "workers")
}

func stateText(j *pb.JobStatus) string {
	if j.GetWaitingForWorkers() {
		return "waiting for " + text.Terminal(waitingFor(j))
	}
	return protocol.StateName(j.GetState())
}

// progressText rounds down, so that 100% means all.
func progressText(j *pb.JobStatus) string {
	p, tenths := j.GetProgress(), 1000.0
	if p.GetDone() < p.GetTotal() {
		tenths = min(math.Floor(1000*float64(p.GetDone())/float64(p.GetTotal())), 999)
	}
	return fmt.Sprintf("%.1f%% of %s", tenths/10, counted(p.GetTotal(), text.Terminal(p.GetMeasure())))
}

// counted writes a number with a noun that is given in the plural.
func counted(n uint64, noun string) string {
	if n == 1 {
		noun = strings.TrimSuffix(noun, "s")
		if stem, greek := strings.CutSuffix(noun, "these"); greek {
			noun = stem + "thesis"
		}
	}
	return text.Count(n) + " " + noun
}

// formatOf is the newest format that a node or worker is known to read.
func formatOf(member interface{ GetFormat() uint32 }) uint32 {
	return max(member.GetFormat(), wire.FirstFormat)
}

// behind names the nodes and workers that an upgrade has yet to reach.
func behind(status *pb.GetStatusResponse) (names []string) {
	newest := wire.FirstFormat
	for _, node := range status.GetNodes() {
		newest = max(newest, formatOf(node))
	}
	for _, node := range status.GetNodes() {
		if node.GetReachable() && formatOf(node) < newest {
			names = append(names, "node "+node.GetId())
		}
	}
	var workers uint64
	for _, w := range status.GetWorkers() {
		if formatOf(w) < newest {
			workers++
		}
	}
	if workers > 0 {
		names = append(names, counted(workers, "workers"))
	}
	return names
}

func writeStatus(to io.Writer, status *pb.GetStatusResponse) error {
	out := bufio.NewWriter(to)
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	row := func(cells ...any) {
		for k, cell := range cells {
			if k > 0 {
				fmt.Fprint(columns, "\t")
			}
			fmt.Fprint(columns, text.Terminal(fmt.Sprint(cell)))
		}
		fmt.Fprintln(columns)
	}

	row("NODE", "ROLE", "ADDRESS")
	for _, node := range status.GetNodes() {
		role := "follower"
		if node.GetId() == status.GetLeader() {
			role = "leader"
		} else if !node.GetReachable() {
			role = "unreachable"
		} else if !node.GetCaughtUp() {
			role = "catching up"
		}
		row(node.GetId(), role, cmp.Or(node.GetAddress(), "-"))
	}

	if row(); len(status.GetWorkers()) == 0 {
		row("no workers")
	} else {
		row("THREADS", "SHARDS", "WORKER")
	}
	for _, w := range status.GetWorkers() {
		row(text.Count(int(w.GetThreads())), text.Count(int(w.GetLeases())), w.GetName())
	}
	if names := behind(status); len(names) > 0 {
		row()
		row("still to be upgraded: " + strings.Join(names, ", "))
	}

	if row(); len(status.GetJobs()) == 0 {
		row("no jobs")
	} else {
		row("JOB", "SUBMITTED", "METHOD", "UNITS", "STATE", "SHARDS", "PROGRESS")
	}
	for _, j := range status.GetJobs() {
		method := j.GetMethod()
		if j.GetAlgorithm() != string(job.Auto) {
			method += "/" + j.GetAlgorithm()
		}
		row(j.GetId(), j.GetSubmitted().AsTime().Local().Format(time.DateTime), method, text.Count(int(j.GetUnits())), stateText(j),
			text.Count(int(j.GetLeases())), progressText(j))
	}
	for _, j := range status.GetJobs() {
		if j.GetFailure() != nil {
			row()
			row("job " + j.GetId() + " failed: " + j.GetFailure().GetReason())
		}
	}
	return cmp.Or(columns.Flush(), out.Flush())
}

// The JSON of status. Its names are promised to scripts.
type (
	statusJSON struct {
		SchemaVersion int          `json:"schema_version"`
		Leader        string       `json:"leader"`
		Nodes         []nodeJSON   `json:"nodes"`
		Workers       []workerJSON `json:"workers"`
		Jobs          []jobJSON    `json:"jobs"`
	}
	nodeJSON struct {
		ID        string `json:"id"`
		Address   string `json:"address"`
		Reachable bool   `json:"reachable"`
		CaughtUp  bool   `json:"caught_up"`
		Format    uint32 `json:"format"`
	}
	workerJSON struct {
		Name    string `json:"name"`
		Threads uint32 `json:"threads"`
		Shards  uint32 `json:"shards"`
		Format  uint32 `json:"format"`
	}
	jobJSON struct {
		ID                string    `json:"id"`
		State             string    `json:"state"`
		WaitingForWorkers bool      `json:"waiting_for_workers"`
		WaitingFor        string    `json:"waiting_for,omitempty"`
		Method            string    `json:"method"`
		Algorithm         string    `json:"algorithm"`
		N                 uint32    `json:"n"`
		Submitted         time.Time `json:"submitted"`
		Shards            uint32    `json:"shards"`
		Done              uint64    `json:"done,string"`
		Total             uint64    `json:"total,string"`
		Measure           string    `json:"measure"`
		Error             string    `json:"error,omitempty"`
	}
)

func writeStatusJSON(to io.Writer, status *pb.GetStatusResponse) error {
	all := statusJSON{1, status.GetLeader(), []nodeJSON{}, []workerJSON{}, []jobJSON{}}
	for _, node := range status.GetNodes() {
		all.Nodes = append(all.Nodes, nodeJSON{node.GetId(), node.GetAddress(), node.GetReachable(), node.GetCaughtUp(), formatOf(node)})
	}
	for _, w := range status.GetWorkers() {
		all.Workers = append(all.Workers, workerJSON{w.GetName(), w.GetThreads(), w.GetLeases(), formatOf(w)})
	}
	for _, j := range status.GetJobs() {
		all.Jobs = append(all.Jobs, jobJSON{
			ID: j.GetId(), State: protocol.StateName(j.GetState()), WaitingForWorkers: j.GetWaitingForWorkers(), WaitingFor: waitingFor(j),
			Method: j.GetMethod(), Algorithm: j.GetAlgorithm(), N: j.GetUnits(), Submitted: j.GetSubmitted().AsTime(), Shards: j.GetLeases(),
			Done: j.GetProgress().GetDone(), Total: j.GetProgress().GetTotal(), Measure: j.GetProgress().GetMeasure(),
			Error: j.GetFailure().GetReason(),
		})
	}
	encoder := json.NewEncoder(to)
	encoder.SetIndent("", "  ")
	return encoder.Encode(all)
}
