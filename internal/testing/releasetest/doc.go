// Package releasetest holds the tests of the two promises. They build each release from
// git, and run its programs beside those of the working tree, which they call current.
package releasetest
