package hypspace_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rankspan/rankspan/pkg/hypspace"
	"github.com/rankspan/rankspan/pkg/lr"
	"github.com/rankspan/rankspan/pkg/merge"
)

// Two shards, which could run on two machines, cover the hypotheses of five units.
func ExampleBinary() {
	sample, err := lr.NewSample([]float64{0, 1, 5, 6, 12}, []float64{1, 1, 1, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	q, err := lr.NewCritical(0.05, sample.Len())
	if err != nil {
		log.Fatal(err)
	}
	codes, err := hypspace.NewBinary(context.Background(), sample, q, 1)
	if err != nil {
		log.Fatal(err)
	}

	var bounds merge.Bounds
	var unrejected uint64
	size := hypspace.Codes(sample.Len())
	for _, shard := range []hypspace.Shard{{Start: size / 2, End: size}, {End: size / 2}} {
		found, count, err := codes.Scan(context.Background(), shard)
		if err != nil {
			log.Fatal(err)
		}
		bounds.Widen(found.Bounds)
		unrejected += count.Unrejected
	}
	fmt.Println(unrejected, "of", size, "unrejected")
	fmt.Println(bounds.Lower, bounds.Upper)
	// Output:
	// 4 of 16 unrejected
	// [1 1 3 3 5] [2 2 4 4 5]
}
