package frozen

import (
	"crypto/sha256"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/gen/frozen/vault"
)

func TestSampleIsUnchanged(t *testing.T) {
	content, err := os.ReadFile("v1_test.go")
	require.NoError(t, err)

	require.Equal(t, "33789b3ba185920f87cfbc93ae74cabf36bd3893ecb69bd872717ff2ea8f1ff9", fmt.Sprintf("%x", sha256.Sum256(content)),
		"users have files like this one: restore it, and make mockrig accept it")
}

func TestWithAController(t *testing.T) {
	ctrl := gomock.NewController(t)
	store, numbers := NewMockStore(ctrl), NewMockNumbers(ctrl)
	flushed := false
	gomock.InOrder(
		store.EXPECT().Flush().Do(func() { flushed = true }),
		numbers.EXPECT().Next().Return(3),
		store.EXPECT().ReadByte().DoAndReturn(func() (byte, error) { return 'x', nil }),
	)

	store.Flush()
	require.True(t, flushed)
	require.Equal(t, 3, numbers.Next())
	b, err := store.ReadByte()
	require.NoError(t, err)
	require.Equal(t, byte('x'), b)
}

func TestInAContainer(t *testing.T) {
	c := automock.New(t,
		automock.When(vault.Sealed.Name).Return("sealed"),
		automock.When(vault.Vault.Open).Return(true),
		automock.Setup(func(s *MockStore) { s.EXPECT().Get(gomock.Any(), "7").Return(7, nil) }),
	)
	var svc Service
	automock.Fill(c, &svc)

	n, err := svc.Store.Get(t.Context(), "7")
	require.NoError(t, err)
	require.Equal(t, 7, n)
	require.IsType(t, &MockFeed[string]{}, svc.Store.Find("orders", 1, 2))
	require.Equal(t, []any{"orders", 1, 2}, c.Calls(Store.Find)[0].Args)
	require.Same(t, automock.Mock(c, NewMockNumbers), svc.Numbers)
	require.IsType(t, &MockSealed{}, svc.Sealed)
	require.Equal(t, "sealed", svc.Sealed.Name())
	require.Contains(t, fmt.Sprintf("%T", svc.Vault), "standInForVault")
	require.True(t, vault.Open(svc.Vault))
}
