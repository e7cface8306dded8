package settle

// Started returns the IDs of the live goroutines that a run may have started. Its arguments are as for [Wait].
func Started(before Goroutines, isOwn func(id int) bool) map[int]bool {
	live, started := Live(), map[int]bool{}
	for id := range live {
		started[id] = startedByRun(id, live, before, isOwn)
	}
	return started
}
