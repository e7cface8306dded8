// Package subject is the service that every side of the benchmarks builds.
package subject

import "context"

// A Doer is what each dependency can do.
type Doer interface {
	Do(ctx context.Context, key string) (int, error)
}

// A to J are the dependencies. They are ten types, so that each has its own mock.
//
//nolint:revive // one comment serves all ten
type (
	A interface{ Doer }
	B interface{ Doer }
	C interface{ Doer }
	D interface{ Doer }
	E interface{ Doer }
	F interface{ Doer }
	G interface{ Doer }
	H interface{ Doer }
	I interface{ Doer }
	J interface{ Doer }
)

// A Service has ten dependencies.
type Service struct{ Deps [10]Doer }

// New returns a service.
func New(a A, b B, c C, d D, e E, f F, g G, h H, i I, j J) *Service {
	return &Service{[...]Doer{a, b, c, d, e, f, g, h, i, j}}
}

// Run calls each dependency once, and adds up the answers.
func (s *Service) Run(ctx context.Context, key string) (sum int, err error) {
	for _, dep := range s.Deps {
		n, err := dep.Do(ctx, key)
		if err != nil {
			return 0, err
		}
		sum += n
	}
	return sum, nil
}
