package coordinator

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cli/flags"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/output/page"
	"github.com/rankspan/rankspan/internal/output/report"
	"github.com/rankspan/rankspan/internal/output/view"
)

// The values of --format that some commands treat apart.
const (
	tableFormat = "table"
	csvFormat   = "csv"
	jsonFormat  = "json"
	xlsxFormat  = "xlsx"
)

// outputFormat is a value of --format.
type outputFormat struct {
	name       string
	extensions []string // of --out, that choose it
	write      func(io.Writer, *view.Document, report.Window) error
}

var outputFormats = []outputFormat{
	{tableFormat, []string{".txt", ""}, report.Table},
	{csvFormat, []string{".csv"}, func(w io.Writer, d *view.Document, win report.Window) error { return report.CSV(w, d, win.Width > 0) }},
	{jsonFormat, []string{".json"}, anywhere(report.JSON)},
	{"html", []string{".html", ".htm"}, anywhere(page.Write)},
	{xlsxFormat, []string{".xlsx"}, anywhere(report.XLSX)},
	{"markdown", []string{".md", ".markdown"}, anywhere(report.Markdown)},
	{"latex", []string{".tex"}, anywhere(report.LaTeX)},
}

// anywhere is a writer that treats a terminal as it does a file.
func anywhere(write func(io.Writer, *view.Document) error) func(io.Writer, *view.Document, report.Window) error {
	return func(w io.Writer, d *view.Document, _ report.Window) error { return write(w, d) }
}

func formatNames() (names, extensions []string) {
	for _, format := range outputFormats {
		names, extensions = append(names, format.name), append(extensions, format.extensions[0])
	}
	return names, extensions
}

func oneOf(words []string) string {
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}

// outputFlags are the flags that say how to present a result. None changes an interval.
type outputFlags struct {
	formatName string
	format     outputFormat // after check
	out        string       // empty for standard output
	present    view.Options
	plot       plotFlags

	names []string // of the flags that were added to the command
	// skippedNoted is for the caller to set, if the user has been told of the rows left out.
	skippedNoted bool
}

// register adds the flags that a command lacks: one that makes a job has its own --top.
func (f *outputFlags) register(cmd *cobra.Command) {
	own := &cobra.Command{}
	set := own.Flags()
	names, _ := formatNames()
	set.SortFlags = false
	set.StringVar(&f.formatName, "format", "", oneOf(names)+" (default: by the extension of --out, or table)")
	set.StringVar(&f.out, "out", "", "write the result to `FILE`, not to standard output")
	set.IntVar(&f.present.Top, "top", 0, "say which units are surely, possibly and surely not among the first `K`")
	set.BoolVar(&f.present.Tiers, "tiers", false, "add tiers: tier 1 is the units that no other beats, and so on")
	set.BoolVar(&f.present.Letters, "letters", false, "add letters: two units share one exactly when neither beats the other")
	set.StringVar(&f.present.Title, "title", "", "your own `TITLE` for the result")
	set.StringVar(&f.present.UnitsAre, "units-are", "", "the plural `WORD` for the units, such as hospitals")
	set.StringArrayVar(&f.present.Highlight, "highlight", nil, "single out the unit `NAME`; may be repeated")
	flags.Complete(own, "format", names...)
	f.plot.register(own)
	set.VisitAll(func(flag *pflag.Flag) {
		if cmd.Flags().Lookup(flag.Name) == nil {
			cmd.Flags().AddFlag(flag)
			f.names = append(f.names, flag.Name)
		}
	})
}

// registerHidden is register for a command that only lets the flags pass.
func (f *outputFlags) registerHidden(cmd *cobra.Command) {
	f.register(cmd)
	for _, name := range f.names {
		cmd.Flags().Lookup(name).Hidden = true
	}
}

// leaveTo notes the flags that were given to a command which writes no result.
func (f *outputFlags) leaveTo(cmd *cobra.Command, later, made string) {
	for _, name := range f.names {
		if cmd.Flags().Changed(name) {
			cmd.PrintErrf("note: --%s is no part of %s; give it to `coordinator %s`\n", name, made, later)
		}
	}
}

// check finds mistakes in the flags, before any work is done.
func (f *outputFlags) check(cmd *cobra.Command) error {
	if f.out == "-" {
		f.out = ""
	}
	if err := f.resolveFormat(); err != nil {
		return err
	}
	if f.format.name == xlsxFormat && f.out == "" && windowOf(cmd.OutOrStdout()).Width > 0 {
		return fault.Invalidf("a workbook cannot be shown on a terminal: give --out FILE.xlsx")
	}
	if err := checkDestination(cmd, "--out", f.out); err != nil {
		return err
	}
	return f.plot.check(cmd, f.out)
}

func (f *outputFlags) resolveFormat() error {
	extension := strings.ToLower(filepath.Ext(f.out))
	k := slices.IndexFunc(outputFormats, func(format outputFormat) bool {
		return format.name == f.formatName || f.formatName == "" && slices.Contains(format.extensions, extension)
	})
	switch names, extensions := formatNames(); {
	case k >= 0:
		f.format = outputFormats[k]
		return nil
	case f.formatName != "":
		return fault.Invalidf("unknown format %q: choose %s", f.formatName, oneOf(names))
	default:
		return fault.Invalidf("--out %q has the unknown extension %q: use %s, or give --format; a chart takes --plot", f.out, extension, oneOf(extensions))
	}
}

// suit finds the mistakes that need the table to see, before the job runs.
func (f *outputFlags) suit(cmd *cobra.Command, spec job.Spec, table job.Table) error {
	if !spec.Method.Has(job.GivesIntervals) || table.Units() == 0 {
		return nil
	}
	if f.format.name == xlsxFormat && len(spec.Only) == 0 {
		if err := report.FitsXLSX(table.Units()); err != nil {
			return err
		}
	}
	return f.options(cmd, view.Options{Top: spec.Top}).Check(view.OutlineOf(spec, table))
}

// options is those that a result came with, but for the flags that were given.
func (f *outputFlags) options(cmd *cobra.Command, o view.Options) view.Options {
	given := func(name string) bool { return slices.Contains(f.names, name) && cmd.Flags().Changed(name) }
	override(&o.Top, f.present.Top, given("top"))
	override(&o.Tiers, f.present.Tiers, given("tiers"))
	override(&o.Letters, f.present.Letters, given("letters"))
	override(&o.Title, f.present.Title, given("title"))
	override(&o.UnitsAre, f.present.UnitsAre, given("units-are"))
	override(&o.Highlight, slices.DeleteFunc(slices.Clone(f.present.Highlight), func(name string) bool { return name == "" }), given("highlight"))
	return o
}

func override[T any](option *T, value T, given bool) {
	if given {
		*option = value
	}
}
