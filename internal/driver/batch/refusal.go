package batch

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/base/fault"
)

// maxRejectionsShown keeps the advice in sight when a whole folder is another plan's.
const maxRejectionsShown = 10

// rejection is a file that is no part of the plan.
type rejection struct {
	cause error
	task  Task // by the file's name; zero if no task writes that name
}

func (m *merger) reject(path string, cause error) {
	r := rejection{cause: cause}
	if task, ok := taskNamed(filepath.Base(path)); ok {
		r.task = task
		m.run(task.Count)
	}
	m.rejected = append(m.rejected, r)
}

// refusal says what is wrong, and how to complete the run of count tasks.
func (m *merger) refusal(count int, dirs []string) error {
	if count == 0 && len(m.rejected) == 0 {
		return fault.Invalidf("no %s files in %s: run `worker shard` for every index first", partExtension, strings.Join(dirs, ", "))
	}
	var rerun []int
	for index := range count {
		if _, present := m.runs[count][index]; !present {
			rerun = append(rerun, index)
		}
	}
	lines := []string{"cannot merge:"}
	for k, r := range m.rejected {
		line := r.cause.Error()
		// A rerun replaces a file that has its own name.
		if _, replaced := slices.BinarySearch(rerun, r.task.Index); !replaced || r.task.Count != count {
			line += "; remove it"
		}
		if k == maxRejectionsShown {
			lines = append(lines, fmt.Sprintf("and %d more files cannot be used", len(m.rejected)-k))
			break
		}
		lines = append(lines, line)
	}
	if len(rerun) > 0 {
		if len(m.runs) > 1 {
			lines = append(lines, fmt.Sprintf("parts with different --count cannot complete each other, and these have %s",
				indexList(slices.Sorted(maps.Keys(m.runs)))))
		}
		lines = append(lines,
			fmt.Sprintf("missing: %d of %d parts", len(rerun), count),
			fmt.Sprintf("rerun with --count %d the indexes %s", count, indexList(rerun)))
	}
	return fault.Invalidf("%s", strings.Join(lines, "\n  "))
}

// indexList writes ascending numbers as sbatch --array takes them: 1,4-7.
func indexList(numbers []int) string {
	var spans []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		span := strconv.Itoa(numbers[first])
		if last > first {
			span += "-" + strconv.Itoa(numbers[last])
		}
		spans, first = append(spans, span), last+1
	}
	return strings.Join(spans, ",")
}
