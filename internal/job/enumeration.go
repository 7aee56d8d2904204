package job

import "github.com/rankspan/rankspan/internal/fault"

func enumerationMethod(a Algorithm) (method, error) {
	return nil, fault.Invalidf("unknown algorithm %q: choose auto", a)
}
