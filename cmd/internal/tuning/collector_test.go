package tuning

import "testing"

func TestCollectorPercent_OnlyASmallHeapGetsMoreRoom(t *testing.T) {
	for megabytes, want := range map[int64]int{0: 1000, 32: 1000, 128: 400, 512: 100, 4000: 100} {
		if got := collectorPercent(megabytes<<20, 512<<20); got != want {
			t.Errorf("%d MB: %d%%, want %d%%", megabytes, got, want)
		}
	}
}

func TestHeapLimit_IsBelowTheBudgetUntilThatLeavesNoRoom(t *testing.T) {
	for megabytes, want := range map[int64]int64{0: 1050, 800: 1050, 1000: 1200, 3000: 3200} {
		if got := heapLimit(megabytes<<20, 1200<<20); got != want<<20 {
			t.Errorf("%d MB alive: %d MB, want %d", megabytes, got>>20, want)
		}
	}
}
