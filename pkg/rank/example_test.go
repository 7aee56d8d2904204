package rank_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rankspan/rankspan/pkg/rank"
)

func ExampleIntervals() {
	models := []string{"alder", "birch", "cedar", "dogwood"}
	scores := []float64{81.2, 80.6, 74.0, 66.3}
	ses := []float64{0.8, 0.9, 1.1, 1.0}

	result, err := rank.Intervals(context.Background(), scores, ses, rank.Options{Descending: true})
	if err != nil {
		log.Fatal(err)
	}
	for k, interval := range result.Intervals {
		fmt.Printf("%s: rank %d, could be %d to %d\n", models[k], result.Ranks[k], interval.Lower, interval.Upper)
	}
	// Output:
	// alder: rank 1, could be 1 to 2
	// birch: rank 2, could be 1 to 2
	// cedar: rank 3, could be 3 to 3
	// dogwood: rank 4, could be 4 to 4
}
