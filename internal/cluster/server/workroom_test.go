package server

import (
	"context"
	"testing"
	"time"
)

func TestLargeJobsTakeTurnsAndSmallOnesPass(t *testing.T) {
	w := newWorkroom()
	leave, err := w.enter(t.Context(), 4*workroomBytes)
	if err != nil {
		t.Fatal(err)
	}
	brief, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := w.enter(brief, smallJobBytes+1); err == nil {
		t.Error("a second large job got in")
	}
	if _, err := w.enter(brief, smallJobBytes); err != nil {
		t.Errorf("a small job met %v", err)
	}
	leave()
	for range 2 {
		if _, err := w.enter(t.Context(), workroomBytes/2); err != nil {
			t.Error(err)
		}
	}
}
