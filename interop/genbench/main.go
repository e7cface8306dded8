//go:build unix

// Genbench measures the generator beside mockery. Each mocks every interface of the public standard
// library, with a warm build cache and no earlier output.
//
//	cd interop && go run ./genbench
//
// The tools take turns, so that a busy machine slows both. Peak memory is the largest resident set
// of the tool or any one process that it started, as time(1) reports it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"text/tabwriter"
	"time"
)

const mockeryVersion = "v3.9.2"

// A tool is one generator, set up for the job, and what its runs cost.
type tool struct {
	name    string
	command []string
	// wall and cpu are in seconds, and peak in MiB.
	wall, cpu, peak []float64
	mocks           int
}

func main() {
	runs := flag.Int("runs", 9, "how many times to run each tool")
	flag.Parse()
	log.SetFlags(0)
	if *runs < 1 {
		log.Fatal("genbench: -runs must be at least 1")
	}
	if err := compare(*runs); err != nil {
		log.Fatal("genbench: ", err)
	}
}

func compare(runs int) error {
	dir, err := os.MkdirTemp("", "genbench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	packages, err := standardPackages()
	if err != nil {
		return err
	}
	ours, theirs, err := install(dir, packages)
	if err != nil {
		return err
	}
	// The first round only warms the build cache.
	for round := range runs + 1 {
		for _, t := range []*tool{ours, theirs} {
			if err := t.run(dir, round > 0); err != nil {
				return err
			}
		}
	}

	fmt.Printf("%s %s/%s, %d CPUs; %d packages; medians of %d runs\n\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), len(packages), runs)
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	_, _ = fmt.Fprintln(w, "tool\tmocks\ttime\tfastest to slowest\tCPU time\tpeak memory")
	for _, t := range []*tool{ours, theirs} {
		_, _ = fmt.Fprintf(w, "%s\t%d\t%.2f s\t%.2f to %.2f s\t%.2f s\t%.0f MiB\n",
			t.name, t.mocks, median(t.wall), slices.Min(t.wall), slices.Max(t.wall), median(t.cpu), median(t.peak))
	}
	_, _ = fmt.Fprintf(w, "ratio\t\t%.2f\t\t%.2f\t%.2f\n",
		median(ours.wall)/median(theirs.wall), median(ours.cpu)/median(theirs.cpu), median(ours.peak)/median(theirs.peak))
	return w.Flush()
}

// run has the tool write its mocks into the module in dir.
func (t *tool) run(dir string, counted bool) error {
	out := filepath.Join(dir, "mocks")
	if err := os.RemoveAll(out); err != nil {
		return err
	}
	cmd := exec.Command(t.command[0], t.command[1:]...)
	cmd.Dir = dir
	start := time.Now()
	if printed, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", t.name, err, printed)
	}
	if state := cmd.ProcessState; counted {
		t.wall = append(t.wall, time.Since(start).Seconds())
		t.cpu = append(t.cpu, (state.UserTime() + state.SystemTime()).Seconds())
		t.peak = append(t.peak, peakMiB(state))
	}
	var err error
	t.mocks, err = countMocks(out)
	return err
}

func peakMiB(state *os.ProcessState) float64 {
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" {
		return peak / (1 << 20) // in bytes there, and in KiB elsewhere
	}
	return peak / (1 << 10)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
