package assertions_test

import (
	"fmt"

	"go.opentelemetry.io/otel/metric"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

func ExampleMeasured_buckets() {
	t, r := exampleT{}, fakes.NewRecorder()
	_, _, _, meter := otelfake.New(r)
	latency, _ := meter.Float64Histogram("latency", metric.WithExplicitBucketBoundaries(0.1, 1))
	latency.Record(t.Context(), 0.05)
	latency.Record(t.Context(), 0.4)

	fmt.Println(assertions.Measured(t, r, "latency_bucket", 1, "le", 0.1))
	assertions.Measured(t, r, "latency_bucket", 2, "le", 0.5)
	// Output:
	// true
	// the metric latency has no bucket with the bound 0.5.
	// Its buckets:
	//   le=0.1 = 1
	//   le=1 = 2
	//   le=+Inf = 2
}
