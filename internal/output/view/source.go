package view

import (
	"fmt"
	"strings"

	"github.com/rankspan/rankspan/internal/base/text"
	"github.com/rankspan/rankspan/internal/job"
)

// SkippedNotes names the first rows that were left out, if there are any.
func SkippedNotes(skipped []job.Skipped) Notes {
	if len(skipped) == 0 {
		return nil
	}
	var rows []string
	for _, s := range skipped[:min(len(skipped), listed)] {
		rows = append(rows, fmt.Sprintf("%s (%s)", strings.TrimSpace(fmt.Sprintf("row %d %s", s.Row, brief(s.Name))), text.Terminal(s.Reason)))
	}
	return Notes{{Topic: SkippedTopic, Weight: Remark, Text: "left out " + counted(len(skipped), "row") + ": " + list(rows, len(skipped))}}
}

// ScaleNotes says how the estimates differ from the file's values, if they do.
func ScaleNotes(s *job.Source) Notes {
	if s == nil || s.Scale == "" {
		return nil
	}
	note := Note{Topic: "Scale", Weight: Remark, Text: "the estimates and their se were converted to this scale: " + plain(s.Scale)}
	if logarithmic(s.Scale) {
		note.Text += ", on which 0 stands for 1, and -0.693 for 0.5"
	}
	return Notes{note}
}

func logarithmic(scale string) bool { return strings.Contains(scale, "natural logarithm") }

func (d *Document) sourceNotes() Notes {
	s := d.Source
	if s == nil {
		return nil
	}
	var parts, columns, filters []string
	if s.File != "" {
		parts = append(parts, plain(s.File))
	}
	if s.Sheet != "" {
		parts = append(parts, "sheet "+plain(s.Sheet))
	}
	for _, c := range s.Columns {
		// A column named after its role tells a reader nothing.
		if !strings.EqualFold(c.Role, c.Label) {
			columns = append(columns, fmt.Sprintf("%s from \"%s\"", plain(c.Role), brief(c.Label)))
		}
	}
	if len(columns) > 0 {
		parts = append(parts, strings.Join(columns, ", "))
	}
	for _, filter := range s.Filters {
		filters = append(filters, plain(filter))
	}
	if len(filters) > 0 {
		parts = append(parts, "rows with "+strings.Join(filters, ", "))
	}
	notes := ScaleNotes(s)
	if len(parts) > 0 {
		notes = append(notes, Note{Topic: SourceTopic, Text: strings.Join(parts, "; ")})
	}
	return notes
}
