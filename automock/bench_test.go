package automock_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// BenchmarkGraph builds and ends a container. Growth is linear if the time for a constructor is the same at
// each size.
func BenchmarkGraph(b *testing.B) {
	for _, shape := range []struct {
		name  string
		sizes []int
		needs func(node int) []int
	}{
		{"chain", []int{100, 1000}, func(n int) []int { return []int{n + 1} }},
		// Each node is shared by up to three others.
		{"web", []int{1000, 10_000}, func(n int) []int { return []int{2*n + 1, 2*n + 2, 2*n + 3, 3*n + 4} }},
	} {
		for _, size := range shape.sizes {
			b.Run(fmt.Sprintf("%s/constructors=%d", shape.name, size), func(b *testing.B) {
				ran := 0
				constructors := make([]any, size)
				for n := range constructors {
					var needs []int
					for _, need := range shape.needs(n) {
						if need < size {
							needs = append(needs, need)
						}
					}
					constructors[n] = constructor(nodeType(n), needs, func() { ran++ })
				}
				root := constructor(reflect.TypeFor[*App](), []int{0}, func() {})
				for b.Loop() {
					ended := testtb.Run(func(t *TB) { automock.Build[*App](t, root, automock.Provide(constructors...)) })
					require.Empty(b, ended.Errors())
				}
				require.Equal(b, b.N*size, ran)
				b.ReportMetric(float64(b.Elapsed())/float64(ran), "ns/constructor")
			})
		}
	}
}
