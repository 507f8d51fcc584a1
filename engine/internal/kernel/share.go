package kernel

import "sync"

// WorthSharing is the number of multiplications from which a second core saves more than it takes to wake.
const WorthSharing = 1 << 20

// InHalves calls do with 0 and with 1, at once if they come to enough multiplications. The halves must
// write to different places, so that no sum depends on whether or how they share the cores.
func InHalves(multiplications int, do func(half int)) {
	if multiplications < WorthSharing {
		do(0)
		do(1)
		return
	}
	var other sync.WaitGroup
	var cause any
	other.Go(func() {
		defer func() { cause = recover() }() // for the caller, who may recover from it
		do(1)
	})
	do(0)
	if other.Wait(); cause != nil {
		panic(cause)
	}
}
