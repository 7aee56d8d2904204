package input

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
)

// Options are the flags that say how to read a table, and messages call them by
// their flags' names. The zero value leaves everything to the file.
type Options struct {
	grid.Options
	HeaderRow int // from 1
	NoHeader  bool

	// Columns, each by its label or by its number from 1.
	Name, Estimate           string
	SE, RelativeSE           string
	SD, Variance, SampleSize string
	Margin, Lower, Upper     string
	Events, Trials           string

	Sigma    *float64 // one se for all units
	Level    *float64 // of margins and limits: 95 or 0.95
	LogScale bool

	Decimal    string   // DecimalPoint or DecimalComma
	Percent    string   // PercentPoints or PercentFraction
	Where      []string // COLUMN=VALUE or COLUMN!=VALUE
	KeepTotals bool
}

// The values of Options.Decimal and Options.Percent.
const (
	DecimalPoint    = "point"
	DecimalComma    = "comma"
	PercentPoints   = "points"   // 12% is 12
	PercentFraction = "fraction" // 12% is 0.12
)

func (o Options) validate() error {
	forms := o.forms()
	switch {
	case len(forms) > 1:
		return fmt.Errorf("%s and %s both give the uncertainty; keep one", forms[0].flags(), forms[1].flags())
	case o.SampleSize != "" && len(forms) == 1 && forms[0] != fromSD && forms[0] != fromVariance:
		return errors.New("--sample-size goes with --sd or --variance")
	case o.Events != "" && o.Estimate != "":
		return errors.New("--events and --estimate both give the estimate; keep one")
	case o.Sigma != nil && (!(*o.Sigma >= 0) || math.IsInf(*o.Sigma, 0)):
		return fmt.Errorf("--sigma must be finite and not negative; got %v", *o.Sigma)
	case o.Level != nil && !(50 <= o.level() && o.level() < 100):
		return fmt.Errorf("--level must be at least 50 and below 100, such as 95 or 0.95; got %v", *o.Level)
	case !slices.Contains([]string{"", DecimalPoint, DecimalComma}, o.Decimal):
		return fmt.Errorf("--decimal must be point or comma; got %q", o.Decimal)
	case !slices.Contains([]string{"", PercentPoints, PercentFraction}, o.Percent):
		return fmt.Errorf("--percent must be points or fraction; got %q", o.Percent)
	case o.HeaderRow < 0:
		return fmt.Errorf("--header-row counts from 1; got %d", o.HeaderRow)
	case o.HeaderRow > 0 && o.NoHeader:
		return errors.New("--header-row and --no-header contradict each other")
	}
	for _, condition := range o.Where {
		if label, _, found := strings.Cut(condition, "="); !found || strings.TrimSuffix(label, "!") == "" {
			return fmt.Errorf("--where takes COLUMN=VALUE or COLUMN!=VALUE; got %q", condition)
		}
	}
	return nil
}

// level is the confidence level in percent, or 0.
func (o Options) level() float64 {
	switch {
	case o.Level == nil:
		return 0
	case *o.Level < 1:
		return math.Round(*o.Level*1e12) / 1e10
	}
	return *o.Level
}

// forms lists the forms of uncertainty that the flags ask for.
func (o Options) forms() []form {
	var forms []form
	for f, given := range [...]bool{
		fromSE:       o.SE != "",
		fromMargin:   o.Margin != "",
		fromLimits:   o.Lower != "" || o.Upper != "",
		fromVariance: o.Variance != "",
		fromRelative: o.RelativeSE != "",
		fromSD:       o.SD != "",
		fromCounts:   o.Events != "" || o.Trials != "",
		fromSigma:    o.Sigma != nil,
	} {
		if given {
			forms = append(forms, form(f))
		}
	}
	return forms
}

// columns lists the columns that the flags name.
func (o Options) columns() []string {
	all := []string{o.Name, o.Estimate, o.SE, o.RelativeSE, o.SD, o.Variance, o.SampleSize, o.Margin, o.Lower, o.Upper, o.Events, o.Trials}
	return slices.DeleteFunc(all, func(label string) bool { return label == "" })
}

// form is a way to state the uncertainty. Where a table has several, the first here is used.
type form uint8

const (
	fromSE     form = iota
	fromMargin      // also offsets, or both limits in one cell
	fromLimits
	fromVariance
	fromRelative
	fromSD
	fromCounts
	fromSigma
)

func (f form) flags() string {
	return [...]string{"--se", "--margin", "--lower/--upper", "--variance", "--rse", "--sd", "--events/--trials", "--sigma"}[f]
}
