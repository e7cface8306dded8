// Editbench measures the wait from editing a test file to the verdict of go test, with mockrig's run-time
// mocks and with gomock's, which are already generated. Both test the same service with eleven dependencies,
// and both use testify.
//
//	go -C interop run ./bench/editbench
//
// It works on a copy of the service and its tests, with a warm build cache. Each edit changes a constant, so
// the test is compiled, vetted, linked and run. The sides take turns, so that a busy machine slows both.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
)

const (
	kit  = "github.com/mockrig/mockrig"
	shop = "bench/editbench/shop"
)

// A side is one way to write the test, and what its runs cost.
type side struct {
	name      string
	wall, cpu []float64 // in seconds
	megabytes float64
}

func main() {
	runs := flag.Int("runs", 9, "how many times to edit and run each test")
	flag.Parse()
	log.SetFlags(0)
	if *runs < 1 {
		log.Fatal("editbench: -runs must be at least 1")
	}
	if err := compare(*runs); err != nil {
		log.Fatal("editbench: ", err)
	}
}

func compare(runs int) error {
	dir, err := os.MkdirTemp("", "editbench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := copyModule(dir); err != nil {
		return err
	}

	ours, theirs := &side{name: "mockrig"}, &side{name: "gomock"}
	// The first round only warms the build cache.
	for round := range runs + 1 {
		for _, s := range []*side{ours, theirs} {
			if err := s.editAndTest(dir, round > 0); err != nil {
				return err
			}
		}
	}
	if err := errors.Join(ours.weigh(dir), theirs.weigh(dir)); err != nil {
		return err
	}

	fmt.Printf("%s %s/%s, %d CPUs; medians of %d runs\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runs)
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	_, _ = fmt.Fprintln(w, "side\tedit to verdict\tfastest to slowest\tCPU time\ttest binary")
	for _, s := range []*side{ours, theirs} {
		_, _ = fmt.Fprintf(w, "%s\t%.2f s\t%.2f to %.2f s\t%.2f s\t%.1f MB\n",
			s.name, median(s.wall), slices.Min(s.wall), slices.Max(s.wall), median(s.cpu), s.megabytes)
	}
	_, _ = fmt.Fprintf(w, "ratio\t%.2f\t\t%.2f\t%.2f\n",
		median(ours.wall)/median(theirs.wall), median(ours.cpu)/median(theirs.cpu), ours.megabytes/theirs.megabytes)
	return w.Flush()
}

// copyModule puts the service and its tests in dir, as a module with the path and requirements of this one.
func copyModule(dir string) error {
	out, _, err := goCommand("", "list", "-m", "-f", "{{.Dir}}", kit)
	if err != nil {
		return err
	}
	root := string(bytes.TrimSpace(out))
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := os.ReadFile(filepath.Join(root, "interop", name))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			return err
		}
	}
	if _, _, err := goCommand(dir, "mod", "edit", "-replace", kit+"="+root); err != nil {
		return err
	}
	return os.CopyFS(filepath.Join(dir, shop), os.DirFS(filepath.Join(root, "interop", shop)))
}

func (s *side) pkg() string { return "./" + shop + "/with" + s.name }

func (s *side) editAndTest(dir string, counted bool) error {
	file := filepath.Join(dir, s.pkg(), "place_test.go")
	content, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	// The clock makes a text that the build cache has never seen.
	edited := bytes.Replace(content, []byte(`"EDITED`), fmt.Appendf(nil, `"EDITED %d`, time.Now().UnixNano()), 1)
	if bytes.Equal(edited, content) {
		return fmt.Errorf("%s has no text to edit", file)
	}
	if err := os.WriteFile(file, edited, 0o600); err != nil {
		return err
	}
	start := time.Now()
	_, state, err := goCommand(dir, "test", s.pkg())
	if err == nil && counted {
		s.wall = append(s.wall, time.Since(start).Seconds())
		s.cpu = append(s.cpu, (state.UserTime() + state.SystemTime()).Seconds())
	}
	return err
}

// weigh notes the size of the binary that go test -c writes.
func (s *side) weigh(dir string) error {
	binary := filepath.Join(dir, s.name+".test")
	if _, _, err := goCommand(dir, "test", "-c", "-o", binary, s.pkg()); err != nil {
		return err
	}
	info, err := os.Stat(binary)
	if err == nil {
		s.megabytes = float64(info.Size()) / 1e6
	}
	return err
}

func goCommand(dir string, args ...string) ([]byte, *os.ProcessState, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("go %s: %w\n%s", strings.Join(args, " "), err, out)
	}
	return out, cmd.ProcessState, err
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
