package kernel

import "sync/atomic"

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
	var taken atomic.Bool
	ended := make(chan any, 1)
	go func() {
		if !taken.Swap(true) {
			defer func() { ended <- recover() }() // for the caller, who may recover from it
			do(1)
		}
	}()
	do(0)
	if !taken.Swap(true) { // no other core was free
		do(1)
	} else if cause := <-ended; cause != nil {
		panic(cause)
	}
}
