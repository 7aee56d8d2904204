// Package manualtest holds the tests of the manual: its commands run, its links lead somewhere, and it stays short.
package manualtest
