package input_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rankspan/rankspan/internal/input"
)

// BenchmarkMillionRows has a target of one second for each format.
func BenchmarkMillionRows(b *testing.B) {
	const rows = 1_000_000
	for _, format := range []struct{ name, header, row, footer string }{
		{"plain", "name,estimate,se\n", "unit%d,%.4f,%.4f\n", ""},
		{"digits", "name,estimate,se\n", "unit%d,%v,%v\n", ""},
		{"quoted", "name;estimate;se\r\n", "\"unit %d\";\"%.2f%%\";\"%.2f%%\"\r\n", ""},
		{"words", "name estimate se\n", "unit %d %.4f %.4f\n", ""},
		{"plusminus", "name,score\n", "unit%d,%.1f ± %.1f\n", ""},
		{"jsonl", "", `{"name":"unit%d","estimate":%.4f,"se":%.4f}` + "\n", ""},
		{"json", "[", `{"name":"unit%d","estimate":%.4f,"se":%.4f},`, "]"},
	} {
		b.Run(format.name, func(b *testing.B) {
			file := []byte(format.header)
			for k := range rows {
				file = fmt.Appendf(file, format.row, k, float64(k%99991)/7, 1+float64(k%101)/103)
			}
			text := strings.TrimSuffix(string(file), ",") + format.footer
			b.ReportAllocs()
			for b.Loop() {
				if table, _, err := input.Read(strings.NewReader(text), options{}); err != nil || table.Len() != rows {
					b.Fatalf("got %d units and error %v", table.Len(), err)
				}
			}
		})
	}
}
