//go:build generated

package blame

import _ "github.com/mockrig/mockrig/automock/testdata/mocks"
