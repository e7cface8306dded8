package load

import (
	"go/build/constraint"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestConditions(t *testing.T) {
	for _, tc := range []struct {
		files []string // the constraint of each file that declares the name
		want  string
	}{
		{nil, ""},
		{[]string{""}, ""},
		{[]string{"linux"}, "linux"},
		{[]string{"unix", "!unix"}, ""},
		{[]string{"linux && cgo", "linux && !cgo", "!linux"}, ""},
		{[]string{"darwin", "linux && cgo"}, "darwin || (linux && cgo)"},
		{[]string{"go1.18"}, ""},
		{[]string{"go1.18 && e2e"}, "e2e"},
		{[]string{"e2e || go1.24"}, ""},
		{[]string{"go1.21 && linux", "!go1.21"}, "linux"},
		{[]string{"!(go1.18 && !e2e)"}, "e2e"},
		{[]string{"!(go1.18 && e2e)"}, "!e2e"},
		{[]string{"go1.27"}, "go1.27"},
	} {
		d := &Directory{files: []scannedFile{{pkg: "app_test", names: []string{"Poller"}}, {pkg: "app"}}}
		for _, text := range tc.files {
			f := scannedFile{pkg: "app", names: []string{"Poller"}}
			if text != "" {
				condition, err := constraint.Parse("//go:build " + text)
				require.NoError(t, err)
				f.conditions = append(f.conditions, condition)
			}
			d.files = append(d.files, f)
		}

		got := ""
		if all := All(d.Conditions("app", "Poller")); all != nil {
			got = all.String()
		}

		require.Equal(t, tc.want, got, "%q", tc.files)
	}
}

func TestNameConditions(t *testing.T) {
	for name, want := range map[string]string{
		"linux.go":               "",
		"poll_unix.go":           "",
		"linux_poll.go":          "",
		"poll_linux.go":          "linux",
		"poll_arm64_test.go":     "arm64",
		"poll_linux_arm64.go":    "arm64 && linux",
		"poll_fast_arm64.pb.go":  "arm64",
		"poll_darwin_windows.go": "windows",
		"poll_linux_android.go":  "android",
	} {
		got := ""
		if all := All(nameConditions(name)); all != nil {
			got = all.String()
		}

		require.Equal(t, want, got, name)
	}
}

func TestApart(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"m_linux_test.go", "m_windows_test.go"}: true,
		{"m_linux_amd64.go", "m_linux_arm64.go"}: true,
		{"m_linux_amd64.go", "m_darwin.go"}:      true,
		{"m_linux_amd64.go", "other_linux.go"}:   false,
		{"m_linux.go", "m_amd64.go"}:             false,
		{"m_linux.go", "m_android.go"}:           false,
		{"automock_gen_test.go", "m_windows.go"}: false,
	} {
		require.Equal(t, want, apart(pair[0], pair[1]), pair)
		require.Equal(t, want, apart(pair[1], pair[0]), pair)
	}
}
