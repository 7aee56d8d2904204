package heading_test

import (
	"slices"
	"testing"

	"github.com/rankspan/rankspan/internal/input/heading"
)

func TestRoles(t *testing.T) {
	for want, labels := range map[heading.Role][]string{
		heading.Name:       {"name", "Facility Name", "COUNTRY", "term"},
		heading.Code:       {"Facility ID", "GEO_ID"},
		heading.Estimate:   {"mean", "Score", "RATE", "y", "OBS_VALUE", "Arena Score", "Low income rate", "Age std rate", "Mean count", "Coef.", "B19013_001E", "Estimate!!Total!!High school"},
		heading.SE:         {"SE", "S.E.", "Std. Error", "std.error", "stderr", "StdErr", "sigma", "Std. Err.", "Std. Error Mean", "mean_se", "acc_stderr,none", "Mean (SE)", "Mean S.E.", "Score S.E."},
		heading.SD:         {"sd", "S.D.", "std", "Std. Deviation", "StdDev", "score_std", "Mean ± SD", "Mean S.D."},
		heading.RelativeSE: {"RSE", "Relative standard error (%)"},
		heading.Margin:     {"MOE", "Margin of Error", "95% CI", "±", "+/-", "S1701_C03_001M", "Percent Margin of Error!!Total"},
		heading.Lower:      {"lower", "conf.low", "Lower Estimate", "lower.CL", "asymp.LCL", "95% CI lower", "2.5 %", "[0.025", "ci.lb", "Low_Confidence_Limit"},
		heading.Upper:      {"upper", "conf.high", "Higher Estimate", "Upper 95%", "Q97.5"},
		heading.Size:       {"n", "N", "Sample size", "score count"},
		heading.Aside:      {"rank", "Rank (UB)", "p.value", "t value", "Annotation of Estimate!!Total", "B19013_001MA", "Score Footnote"},
		heading.Unknown:    {"", "Profit margin", "error", "sex", "SES", "season", "Pr(>|t|)"},
	} {
		for _, label := range labels {
			if got := heading.Parse(label).Role; got != want {
				t.Errorf("%q has role %d, want %d", label, got, want)
			}
		}
	}
}

func TestLevels(t *testing.T) {
	for want, labels := range map[float64][]string{
		95:   {"95% CI", "ci95", "lower_95", "Lower 95% Confidence Limit", "CI (95%)", "97.5 %", "95 percent confidence interval", "Rate (95% CI)"},
		90:   {"MOE90", "Margin of error (90%)", "90% lower"},
		99.8: {"Lower 99.8% CI"},
		0:    {"lower", "MOE 80 to 84 years", "MOE 50% of poverty", "Margin of Error!!Below 50 percent", "error 95", "Top 90%"},
	} {
		for _, label := range labels {
			if got := heading.Parse(label).Level; got != want {
				t.Errorf("%q has level %v, want %v", label, got, want)
			}
		}
	}
	prose := "Of all, 80% replied. Bars show 95% confidence intervals, and the 90 percent margin of error is given."
	if got := heading.Levels(prose); !slices.Equal(got, []float64{95, 90}) {
		t.Errorf("got levels %v", got)
	}
}
