package source

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func tree(t *testing.T, files map[string]string) string {
	root := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(root, name), []byte(text), 0o600))
	}
	return root
}

func TestOwnModules(t *testing.T) {
	root := tree(t, map[string]string{
		"go.work":         "go 1.24\r\nuse ./app// the service\r\nuse(\r\n\t\"./my lib\"\r\n\t// ./old\r\n)\r\nreplace x.example/y => ./old\r\n",
		"app/go.mod":      "// module wrong\nmodule \"shop.example/app\"\nrequire shop.example/app/sdk v1.0.0\nrequire (\n\tshop.example/lib v0.0.0 // indirect\n)\n",
		"app/orders/a.go": "",
		"my lib/go.mod":   "module (\n\tshop.example/lib\n)\n",
		"old/go.mod":      "module shop.example/old\n",
	})
	packages := strings.Fields(`shop.example/app shop.example/app_test shop.example/app/orders main shop.example/lib/x
		shop.example/app/sdk/client shop.example/apple shop.example/old net/http`)
	own := func(dir, work, main string) (found []string) {
		set := modulesAround(filepath.Join(root, dir), work, main)
		for _, pkg := range packages {
			if set.owns(pkg) {
				found = append(found, pkg)
			}
		}
		return found
	}
	assert.Equal(t, packages[:5], own("app/orders", "", ""))
	assert.Equal(t, packages[:5], own("app/orders", filepath.Join(root, "go.work"), "shop.example/app"))
	assert.Equal(t, packages[:4], own("app/orders", "off", ""))
	assert.Equal(t, []string{"main", "shop.example/apple"}, own("..", "off", "shop.example/apple"), "away from the source")
}

func TestConstructorOf(t *testing.T) {
	root := tree(t, map[string]string{
		"a.go": `package p
			func Load() (*Table, error)
			func newTable() *Table
			func (Factory) NewList() *List
			func NewListFrom(*List) *List
			func Open[K, V any]() *Cache[K, V]`,
		"b.go":      "package p\nfunc NewTable() *Table\nfunc New() *Table\nfunc NewValue() Value",
		"b_test.go": "package p\nfunc NewList() *List",
	})
	for typeName, want := range map[string]string{"Table": "NewTable", "Cache": "Open", "List": "", "Value": ""} {
		assert.Equal(t, want, ConstructorOf(typeName, filepath.Join(root, "a.go")), typeName)
	}
	assert.Equal(t, "NewList", ConstructorOf("List", filepath.Join(root, "b_test.go")))
}
