package telemetry_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

// The newest SDK keeps 2,000 series of an instrument unless it is told otherwise.
func TestNoSeriesIsDropped(t *testing.T) {
	r := fakes.NewRecorder()
	_, _, _, meter := otelfake.New(r)
	counter, err := meter.Int64Counter("visits")
	require.NoError(t, err)
	for user := range 2500 {
		counter.Add(t.Context(), 1, metric.WithAttributes(attribute.Int("user", user)))
	}
	assert.Len(t, r.Metrics(), 2500)
	assertions.Measured(t, r, "visits", 1, "user", 2499)
}
