package atomicfile

// Rename moves a finished file or folder into place, so that the new name survives a crash.
func Rename(from, to string) error { return replace(from, to) }
