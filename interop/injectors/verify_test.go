package injectors_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/fx"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	"github.com/mockrig/mockrig/testkit"
)

// Each graph is judged whole, and then with each of its constructors left out in turn.
func TestVerifyWiringAgreesWithFx(t *testing.T) {
	graphs := slices.Clone(agreements)
	for _, g := range differences {
		graphs = append(graphs, g.graph)
	}
	verdicts := map[bool]int{}
	for _, g := range graphs {
		for out := 1; out <= len(g.constructors); out++ {
			rest := slices.Delete(slices.Clone(g.constructors), out, min(out+1, len(g.constructors)))
			err := fx.ValidateApp(fx.NopLogger, fx.Provide(rest...), fx.Invoke(func(*result) {}))
			ours := testtb.Run(func(t *testtb.TB) { testkit.VerifyWiring(t, automock.Provide(rest...)) })

			assert.Equal(t, err != nil, ours.Failed(), "%s, less constructor %d\nfx: %v\nmockrig: %s", g.name, out, err, ours.ErrorText())
			verdicts[ours.Failed()]++
		}
	}
	assert.Len(t, verdicts, 2, "some graphs should be sound, and some not")
}
