package automock_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

func TestAMockOfTheArchivedGomockIsToldHowToGoOn(t *testing.T) {
	m := testmod.New(t)
	old, err := filepath.Abs("testdata/oldgomock")
	require.NoError(t, err)
	m.Go("mod", "edit", "-require", "github.com/golang/mock@v1.6.0", "-replace", "github.com/golang/mock="+old)
	m.Write("old_test.go", `package scratch

import (
	"fmt"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

type Repo interface{ Save() }

type MockRepo struct {
	ctrl     *gomock.Controller
	recorder *struct{}
}

func NewMockRepo(ctrl *gomock.Controller) *MockRepo { return &MockRepo{ctrl: ctrl} }
func (*MockRepo) Save()                             {}

func TestOld(*testing.T) {
	for name, use := range map[string]func(*testtb.TB){
		"Provide": func(t *testtb.TB) { automock.Build[bool](t, func(Repo) bool { return true }, automock.Provide(NewMockRepo)) },
		"Get":     func(t *testtb.TB) { automock.Get[*MockRepo](automock.New(t)) },
	} {
		fmt.Printf("%s: %q\n", name, testtb.Run(use).ErrorText())
	}
}
`)

	out := m.Exec("test", "-v", ".")

	for _, name := range []string{"Provide", "Get"} {
		assert.Regexp(t, name+`: .*github.com/golang/mock, which is archived.*go.uber.org/mock.*go tool automock`, out)
	}
}
