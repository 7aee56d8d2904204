package coordinator

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/report"
	"github.com/rankspan/rankspan/internal/output/summary"
	"github.com/rankspan/rankspan/internal/output/view"
)

// answer writes the result of any kind of job.
func (f *outputFlags) answer(cmd *cobra.Command, r *job.Result) error {
	s := summary.Of(r)
	if s == nil {
		return f.write(cmd, view.RecordOf(r), view.Options{Top: r.Spec.Top})
	}
	if err := f.checkSummary(cmd); err != nil {
		return err
	}
	f.writeNotes(cmd, append(view.AlphaNotes(r.Spec.Alpha), s.Notes()...))
	return f.deliver(cmd, func(w io.Writer, _ report.Window) error {
		switch f.format.name {
		case csvFormat:
			return s.CSV(w)
		case jsonFormat:
			return s.JSON(w)
		}
		return s.Table(w)
	})
}

// write writes a result that came with some options, and to standard error what its format has no room for.
func (f *outputFlags) write(cmd *cobra.Command, record view.Record, came view.Options) error {
	d, err := view.New(record, f.options(cmd, came), flags.Version())
	if err != nil {
		return err
	}
	if err := context.Cause(cmd.Context()); err != nil {
		return err
	}
	// The result goes last: a reader such as head may end this process early.
	f.writeNotes(cmd, d.Notes())
	f.writeGroupNotes(cmd, d)
	// A chart that fails must not cost the result.
	plotErr := f.plot.write(cmd, d)
	if err := context.Cause(cmd.Context()); err != nil {
		return err
	}
	return errors.Join(plotErr, f.deliver(cmd, func(w io.Writer, win report.Window) error { return f.format.write(w, d, win) }))
}

// prefix starts a note's line on standard error. It is empty for a note that does not go there.
func (f *outputFlags) prefix(note view.Note) string {
	switch {
	case note.Weight == view.Warning:
		return "warning:"
	case note.Weight == view.Remark && f.format.name == csvFormat && (note.Topic != view.SkippedTopic || !f.skippedNoted):
		return "note:"
	}
	return ""
}

func (f *outputFlags) writeNotes(cmd *cobra.Command, notes view.Notes) {
	for _, note := range notes {
		if prefix := f.prefix(note); prefix != "" {
			cmd.PrintErrln(prefix, note.ForUser())
		}
	}
}

// writeGroupNotes writes the first few notes of each kind, and counts the rest.
func (f *outputFlags) writeGroupNotes(cmd *cobra.Command, d *view.Document) {
	const few = 5
	type kind struct{ prefix, topic string }
	var kinds []kind
	seen := map[kind]int{}
	for _, r := range d.Rankings {
		for _, note := range r.LabelledNotes() {
			k := kind{f.prefix(note), note.Topic}
			if seen[k]++; seen[k] <= few {
				f.writeNotes(cmd, view.Notes{note})
			} else if seen[k] == few+1 && k.prefix != "" {
				kinds = append(kinds, k)
			}
		}
	}
	for _, k := range kinds {
		cmd.PrintErrf("%s and %s more like these under %q; the formats table and json have them all\n", k.prefix, text.Count(seen[k]-few), k.topic)
	}
}

var summaryFormats = []string{tableFormat, csvFormat, jsonFormat}

// registerSummary is register for a command whose result has no intervals.
func (f *outputFlags) registerSummary(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.formatName, "format", "", oneOf(summaryFormats)+" (default: by the extension of --out, or table)")
	cmd.Flags().StringVar(&f.out, "out", "", "write the result to `FILE`, not to standard output")
	flags.Complete(cmd, "format", summaryFormats...)
}

// checkSummary is check for a result that has no intervals.
func (f *outputFlags) checkSummary(cmd *cobra.Command) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	if !slices.Contains(summaryFormats, f.format.name) || cmd.Flags().Changed("plot") {
		return fault.Invalidf("a study or a test has no intervals to draw: choose the format %s, without --plot", oneOf(summaryFormats))
	}
	for _, name := range f.names {
		if name != "format" && name != "out" && cmd.Flags().Changed(name) {
			return fault.Invalidf("a study or a test has no intervals, so it takes no --%s", name)
		}
	}
	return nil
}
