package main

import (
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/output/view"
	"github.com/rankspan/rankspan/pkg/merge"
)

// curve is one method's intervals, drawn as a line for each end.
type curve struct {
	label  string
	color  color.RGBA
	width  vg.Length
	bounds func(answers) merge.Bounds
}

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	sky    = color.RGBA{86, 180, 233, 255}
	orange = color.RGBA{213, 94, 0, 255}
	black  = color.RGBA{0, 0, 0, 255}

	methodCurves = []curve{
		{"full", sky, 3, func(a answers) merge.Bounds { return a.full.Intervals }},
		{"tukey", orange, 1.5, func(a answers) merge.Bounds { return a.tukey.Intervals }},
		{"ordered", black, 0.8, func(a answers) merge.Bounds { return a.ordered.Intervals }},
	}
	bracketCurves = []curve{
		{"outer, unadjusted", sky, 5, func(a answers) merge.Bounds { return a.plain.Intervals }},
		{"inner, unadjusted", orange, 2.5, func(a answers) merge.Bounds { return a.plain.Inner }},
		{"ordered", black, 0.8, func(a answers) merge.Bounds { return a.ordered.Intervals }},
	}
)

// drawFigure draws each design's first table in a panel, two to a row.
func drawFigure(path string, panels []*findings, curves []curve) error {
	const width, rowHeight = 9 * vg.Inch, 3.2 * vg.Inch
	grid := make([][]*plot.Plot, (len(panels)+1)/2)
	for k, f := range panels {
		p, err := panel(f, curves)
		if err != nil {
			return err
		}
		grid[k/2] = append(grid[k/2], p)
	}
	image := vgimg.New(width, rowHeight*vg.Length(len(grid)))
	tiles := draw.Tiles{Rows: len(grid), Cols: len(grid[0]), PadX: 14, PadY: 14, PadTop: 6, PadBottom: 6, PadLeft: 6, PadRight: 10}
	for row, canvases := range plot.Align(grid, tiles, draw.New(image)) {
		for column, canvas := range canvases {
			grid[row][column].Draw(canvas)
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
		return err
	})
}

// panel plots the ends' distances from the observed rank, which shows a gap of one rank.
func panel(f *findings, curves []curve) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title(f.design), "observed rank", "end minus observed rank"
	p.Legend.Top, p.Y.Tick.Marker = true, plot.TickerFunc(wholeTicks)
	rows := new(view.FactsOf(f.first.ordered)).ByRank()
	for _, c := range curves {
		b := c.bounds(f.first)
		for side, ends := range [][]int32{b.Lower, b.Upper} {
			points := make(plotter.XYs, len(rows))
			for k, row := range rows {
				points[k] = plotter.XY{X: float64(k + 1), Y: float64(int(ends[row]) - k - 1)}
			}
			line, err := plotter.NewLine(points)
			if err != nil {
				return nil, err
			}
			line.Color, line.Width, line.StepStyle = c.color, c.width, plotter.MidStep
			if p.Add(line); side == 0 {
				p.Legend.Add(c.label, line)
			}
		}
	}
	p.Y.Max += 0.25 * (p.Y.Max - p.Y.Min) // room for the legend
	return p, nil
}

// wholeTicks marks round numbers of ranks, zero among them.
func wholeTicks(low, high float64) (ticks []plot.Tick) {
	step := 50
	for _, smaller := range []int{20, 10, 5, 2, 1} {
		if high-low < 9*float64(smaller) {
			step = smaller
		}
	}
	for at := step * int(math.Ceil(low/float64(step))); float64(at) <= high; at += step {
		ticks = append(ticks, plot.Tick{Value: float64(at), Label: strconv.Itoa(at)})
	}
	return ticks
}
