package main

import (
	"io"
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/stretchr/testify/require"
)

func TestService(t *testing.T) {
	svc, _ := automock.Build[*Service](t, NewService,
		automock.Setup(func(r *MockRunner) { r.EXPECT().Run(Config{Verbose: true}).Return(io.EOF) }))

	require.ErrorIs(t, svc.Runner.Run(Config{Verbose: true}), io.EOF)
}
