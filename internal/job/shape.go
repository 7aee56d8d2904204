package job

import "time"

// Shape is all that a driver knows about a job. The work is the indexes 0 to
// Size-1; what an index means is the method's business.
type Shape struct {
	Units     int
	Size      uint64        // at least 1
	Grain     uint64        // the least shard worth cutting, at least 1
	Counters  int           // length of a report's Counts, if it has any
	Measure   Measure       // what progress counts
	Uncounted uint64        // the last indexes, which are not of that measure
	Budget    time.Duration // if positive, the driver stops then, and the fold is still an answer
}

// Measure is the plural noun that progress counts.
type Measure string

// The measures.
const (
	Steps      Measure = "steps"
	Hypotheses Measure = "hypotheses"
	Draws      Measure = "draws"
	Ends       Measure = "ends" // of intervals, that were searched, or where the inner and outer bounds meet
)

// Progress is how far a job has come.
type Progress struct {
	Done, Total uint64
	Measure     Measure
}

// Whole is the range of all the job's indexes.
func (s Shape) Whole() Range { return Range{0, s.Size} }

// Complete reports whether the fold's ranges cover the job.
func (s Shape) Complete(f *Fold) bool { return f.Done.Len() == s.Size }

// Progress measures the fold.
func (s Shape) Progress(f *Fold) Progress {
	if s.Measure != Ends {
		total := s.Size - min(s.Uncounted, s.Size)
		return Progress{total - f.Done.Gaps(Range{0, total}).Len(), total, s.Measure}
	}
	p := Progress{Total: 2 * uint64(s.Units), Measure: Ends}
	for k := range min(f.Inner.Len(), f.Outer.Len()) {
		if f.Inner.Lower[k] == f.Outer.Lower[k] {
			p.Done++
		}
		if f.Inner.Upper[k] == f.Outer.Upper[k] {
			p.Done++
		}
	}
	// An end that was searched may meet only when the job is finished.
	p.Done = max(p.Done, min(f.Done.Len(), p.Total))
	return p
}
