package text

import (
	"strconv"
	"strings"
)

// Count writes a number that is not negative with commas between its thousands.
func Count[N int | int32 | uint64](n N) string {
	digits := strconv.FormatUint(uint64(n), 10)
	var b strings.Builder
	for k := range len(digits) {
		if k > 0 && (len(digits)-k)%3 == 0 {
			b.WriteByte(',')
		}
		b.WriteByte(digits[k])
	}
	return b.String()
}
