package testkit_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/testkit"
)

func TestSwapRestoresTheVariable(t *testing.T) {
	region := "eu"
	t.Run("swapped twice", func(t *testing.T) {
		testkit.Swap(t, &region, "us")
		testkit.Swap(t, &region, "ap")
		t.Run("subtest", func(t *testing.T) { assert.Equal(t, "ap", region) })
		assert.Panics(t, t.Parallel)
	})
	assert.Equal(t, "eu", region)
}

func TestSwapMisuse(t *testing.T) {
	var region string
	failures(t, []failure{
		{"a nil pointer", func(t *testing.T) { testkit.Swap(t, nil, "us") }},
		{"a parallel test", func(t *testing.T) {
			t.Run("swaps", func(t *testing.T) {
				t.Parallel()
				testkit.Swap(t, &region, "us")
			})
		}},
		{"under a parallel test", func(t *testing.T) {
			t.Parallel()
			t.Run("swaps", func(t *testing.T) { testkit.Swap(t, &region, "us") })
		}},
	})
}
