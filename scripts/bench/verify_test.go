package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAWrongAnswerIsNotTimed(t *testing.T) {
	b := &bench{data: t.TempDir()}
	write := func(name, content string) string {
		path := filepath.Join(b.data, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		return path
	}
	write("expected/pair.ordered.csv", "name,lower,upper\na,1,1\nb,2,2\n")
	write("expected/pair.full.csv", "name,lower,upper\na,1,2\nb,1,2\n")
	write("expected/counts.csv", "table,unrejected\nother,7\npair,1234\n")
	const header = "name,estimate,se,rank,lower,upper\n"
	narrow, wide := header+"a,0,1,1,1,1\nb,9,1,2,2,2\n", header+"a,0,1,1,1,2\nb,9,1,2,1,2\n"

	for _, c := range []struct {
		flags, answer, notes string
		right                bool
	}{
		{"", narrow, "", true},
		{"", wide, "", false},
		{"", header + "a,0,1,1,1,1\n", "", false},
		{full, wide, "", true},
		{full, narrow, "", false},
		{binary, narrow, "Found 1,234 unrejected", true},
		{binary, narrow, "Found 11,234 unrejected", false},
		{binary, narrow, "Found 7 unrejected", false},
	} {
		err := b.verify(work{table: source{name: "pair"}, flags: c.flags}, write("answer.csv", c.answer), c.notes)
		if (err == nil) != c.right {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
