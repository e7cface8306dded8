package tower

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/gen/frozen/tower/mocks"
)

func TestSampleIsUnchanged(t *testing.T) {
	content, err := os.ReadFile("mocks/mocks.go")
	require.NoError(t, err)

	require.Equal(t, "537f5f9ce791141797e833f0ec843d54277fd8616eb790b645fe9e8c40f01f36", fmt.Sprintf("%x", sha256.Sum256(content)),
		"users have files like this one: restore it, and make mockrig accept it")
}

func TestWithAController(t *testing.T) {
	ctrl := gomock.NewController(t)
	ringer, hours := mocks.NewMockRinger(ctrl), mocks.NewMockFeed[int](ctrl)
	gomock.InOrder(hours.EXPECT().Next().Return(3), ringer.EXPECT().Ring(3).Return(io.EOF))

	require.Equal(t, io.EOF, New(ringer, hours).Strike())
}

func TestInAContainer(t *testing.T) {
	tower, c := automock.Build[*Tower](t, New,
		automock.Provide(mocks.NewMockFeed[int]),
		automock.Setup(func(hours *mocks.MockFeed[int]) { hours.EXPECT().Next().Return(3) }),
	)
	automock.Mock(c, mocks.NewMockRinger).EXPECT().Ring(3).Return(io.EOF)

	require.Equal(t, io.EOF, tower.Strike())
	require.Equal(t, []any{3}, c.Calls(Ringer.Ring)[0].Args)
}
