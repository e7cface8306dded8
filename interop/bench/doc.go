// Package bench times mockrig beside hand-wired gomock, mockery's testify mocks, dig with gomock, and
// counterfeiter's fakes, which do the least and so are the floor. From the repository's root:
//
//	go -C interop test ./bench -run '^$' -bench . -count 5
//
// Every side builds the same service, with mocks from its own generator, and does the same work. mockrig
// runs as it does by default, recording each call and its site. All report to one substitute for testing.T,
// whose clean-ups are run and timed, and whose Helper is the real one. Much of gomock's time goes on Helper, so
// the side gomock-free-helper shows it without that cost, which no real test can avoid.
package bench

//go:generate go run go.uber.org/mock/mockgen@v0.6.0 -typed -destination mockgen/mocks.go -package mockgen ./subject A,B,C,D,E,F,G,H,I,J
//go:generate go run github.com/vektra/mockery/v3@v3.9.2
//go:generate go run github.com/maxbrunsfeld/counterfeiter/v6@v6.14.0 -generate
//go:generate go tool automock -types A,B,C,D,E,F,G,H,I,J -out generated/mocks.go ./subject
//go:generate go run go.uber.org/mock/mockgen@v0.6.0 -typed -destination order/mockgen/mocks.go -package mockgen ./order Store
//go:generate go tool automock -types Store -out order/generated/mocks.go ./order

//counterfeiter:generate -o counterfeiter ./subject A
//counterfeiter:generate -o counterfeiter ./subject B
//counterfeiter:generate -o counterfeiter ./subject C
//counterfeiter:generate -o counterfeiter ./subject D
//counterfeiter:generate -o counterfeiter ./subject E
//counterfeiter:generate -o counterfeiter ./subject F
//counterfeiter:generate -o counterfeiter ./subject G
//counterfeiter:generate -o counterfeiter ./subject H
//counterfeiter:generate -o counterfeiter ./subject I
//counterfeiter:generate -o counterfeiter ./subject J
