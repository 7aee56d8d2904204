package number_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/testing/testkit"
)

// describe writes a cell in short: ? for a doubt, and a word for the spread.
func describe(c number.Cell) string {
	spell := func(n number.Number) string {
		text := strconv.FormatFloat(n.Value, 'f', -1, 64)
		if n.Doubt != number.NoMark {
			text += "?"
		}
		if n.Percent {
			text += "%"
		}
		return text
	}
	if c.Status != number.Valid {
		return [...]string{"text", "", "missing", "bound", "controlled", "infinite"}[c.Status]
	}
	var parts []string
	if c.HasValue {
		parts = append(parts, spell(c.Value))
	}
	if c.Spread != number.NoSpread {
		parts = append(parts, [...]string{"", "pm", "bracketed", "offsets", "limits"}[c.Spread], spell(c.Low), spell(c.High))
	}
	return strings.Join(parts, " ")
}

var spellings = map[string][]string{
	"12.5":                {"12.5", "12,5", "+12.5", " 12.50 ", "1.25E+01", "1,250e1", "$12.5", "12,5 €", "１２．５", "12.5*", "**12.5**", "12.5†", "12.5!", "12.5ᵃ", "12.5²", "12.5[1]", "12.5 (a)", "12.5 p", "12.5 [note 2]"},
	"-0.5":                {"-.5", "−0,5", "–0.5", "-$0.50", "\u200e-0.500"},
	"12":                  {"12.", "012"},
	"12.5%":               {"12.5%", "12,5\u00a0%", "12.5%*"},
	"1234?":               {"1,234", "1.234"},
	"1234":                {"1 234", "1\u202f234", "1'234", "1’234"},
	"1234.567":            {"1234,567", "1,234.567", "1.234,567", "1 234,567"},
	"1234567":             {"1,234,567", "1.234.567", "12,34,567"},
	"pm 3 3":              {"±3", "± 3", "+/-3", "(±3)"},
	"bracketed 0.4 0.4":   {"(0.4)", "(0,4)"},
	"1125 pm 10 10":       {"1125 ± 10", "1125±10", "1125 +- 10", `1125 $\pm$ 10`, "1125 (±10)", "1125* ± 10"},
	"1 bracketed 0.4 0.4": {"1 (0.4)", "1*** (0.4)", "1\n[0.4]"},
	"offsets -4 5":        {"+5/-4", "+5 / −4", "-4/+5", "+5 -4", "(+5, -4)"},
	"9 offsets -4 5":      {"9 +5/-4", "9 (+5/-4)"},
	"limits 1.5 2.5":      {"1.5-2.5", "1.5 – 2.5", "(1.5, 2.5)", "[1.5,2.5]", "1,5; 2,5", "1.5 to 2.5", "(1,5-2,5)"},
	"limits -2 -1":        {"-2--1", "(-2, -1)", "-2 to -1"},
	"12% limits 11% 13%":  {"12% (11-13%)"},
	"missing":             {"", " ", "NA", "n/a", "NaN", "<NA>", "Not Available", "Not Available*", "-", "—", ".", "..", ".b", ":", ": c", "(X)", "[c]", "**", "#N/A", "#DIV/0!", "NE", "[u]", "(†)", "-666666666", "-999999999.0", "-666,666,666"},
	"controlled":          {"*****", "-555555555", "-555555555.0"},
	"bound":               {"<5", "< 0.001", "≥90%", "250,000+", "2,500-"},
	"infinite":            {"Inf", "-inf", "∞", "1e999", "1 ± 1e999"},
	"text":                {"abc", "12abc", "about 12", "12 k", "1.2M", "5 ms", "12e", "0x10", "1_000", "1.2.3", "1,23,4", "12 34", "1,2345.6", "--1", "12-", "2024-01-02", "2019-20", "1/2", "12:30", "1.2×10³", "1 ±", "TRUE", "1,2,3"},
}

func TestSpellings(t *testing.T) {
	for want, texts := range spellings {
		for _, text := range texts {
			if got := describe(number.Parse(text)); got != want {
				t.Errorf("Parse(%q) = %s, want %s", text, got, want)
			}
		}
	}
}

// A number gives the same bits in any country's spelling.
func TestGroupingKeepsTheValue(t *testing.T) {
	testkit.Check(t, 2000, func(t *rapid.T) {
		whole := strconv.Itoa(rapid.IntRange(0, 1e12).Draw(t, "whole"))
		decimals := rapid.StringMatching(`[0-9]{0,5}`).Draw(t, "decimals")
		mark := rapid.SampledFrom([]number.Mark{number.Point, number.Comma}).Draw(t, "mark")
		group := rapid.SampledFrom([]string{"", string(rune(mark.Other())), " ", "\u00a0", "'"}).Draw(t, "group")
		want, _ := strconv.ParseFloat(whole+"."+decimals, 64)
		text := whole
		for at := len(text) - 3; at > 0; at -= 3 {
			text = text[:at] + group + text[at:]
		}
		if decimals != "" {
			text = fmt.Sprintf("%s%c%s", text, mark, decimals)
		}
		if c := number.Parse(text); !c.HasValue || c.Value.Under(mark) != want || c.Value.Decimal == mark.Other() {
			t.Fatalf("Parse(%q) = %+v, want %v", text, c, want)
		}
	})
}

// A currency sign takes a number off the fast path, and changes nothing else.
func TestFastPathEqualsTheGeneralOne(t *testing.T) {
	priced := func(text string) number.Cell {
		cell := number.Parse("$" + text)
		cell.Value.Currency = 0
		return cell
	}
	testkit.Check(t, 5000, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{0,9}[.,]?([0-9]{3}|[0-9]{0,12})`).Draw(t, "text")
		if fast, general := number.Parse(text), priced(text); fast.HasValue != general.HasValue || fast.Value != general.Value {
			t.Fatalf("Parse(%q) = %+v, want %+v", text, fast, general)
		}
		pair := text + rapid.StringMatching(` ?± ?-?[0-9]{1,4}[.,]?[0-9]{0,4}`).Draw(t, "spread")
		if fast, general := number.Parse(pair), priced(pair); fast.HasValue && fast != general {
			t.Fatalf("Parse(%q) = %+v, want %+v", pair, fast, general)
		}
		want, err := strconv.ParseFloat(text, 64)
		if got := number.Stored(text); (got.Status == number.Text) != (err != nil) || got.HasValue && got.Value != (number.Number{Value: want}) {
			t.Fatalf("Stored(%q) = %+v, want %v", text, got, want)
		}
	})
}

// FuzzParse holds Parse to strconv wherever that reads a decimal number.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"-1.5e3", "1.234", "1 234,5%", "12 (11-13)", "+5/-4", "1 ± 2[a]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c := number.Parse(text)
		for _, n := range []number.Number{c.Value, c.Low, c.High} {
			if math.IsNaN(n.Value) || math.IsInf(n.Value, 0) {
				t.Fatalf("Parse(%q) = %+v", text, c)
			}
		}
		want, err := strconv.ParseFloat(text, 64)
		if err != nil || strings.ContainsAny(text, "xX_nN") || want <= -222222222 || len(text) > 100 {
			return
		}
		if !c.HasValue || c.Spread != number.NoSpread || c.Value.Under(number.Point) != want {
			t.Fatalf("Parse(%q) = %+v, want %v", text, c, want)
		}
	})
}
