package budget

import (
	"context"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// busyShare does two seconds of work, a millisecond at a time, beside so many requests a
// second. It returns the share of the time in which it worked.
func busyShare(m *Memory, requests int, prepare func(context.Context) context.Context) float64 {
	crowd, disperse := context.WithCancel(context.Background())
	defer disperse()
	go func() {
		for requests > 0 && crowd.Err() == nil {
			_, end := m.Begin(crowd)
			end()
			time.Sleep(time.Second / time.Duration(requests))
		}
	}()
	ctx, end := m.Begin(context.Background())
	defer end()
	ctx = prepare(ctx)
	began := time.Now()
	for i := 0; i < 2000 && ctx.Err() == nil; i++ {
		time.Sleep(time.Millisecond) // stands for work
	}
	share := 2 / time.Since(began).Seconds()
	disperse()
	time.Sleep(time.Second)
	return share
}

func TestLong_GetsWhatTheCrowdLeaves(t *testing.T) {
	long := func(ctx context.Context) context.Context { Long(ctx); return ctx }
	ended := func(ctx context.Context) context.Context { Long(ctx)(); return ctx }
	for name, c := range map[string]struct {
		cores, requests int
		prepare         func(context.Context) context.Context
		want            float64
	}{
		"alone":                {2, 0, long, 1},
		"beside a few":         {2, 100, long, 1},
		"beside many":          {2, 1600, long, 0.8*2 - 1600*0.0007},
		"beside too many":      {2, 4000, long, 0.1},
		"on many cores":        {16, 4000, long, 1},
		"in a hurry":           {2, 4000, func(ctx context.Context) context.Context { Hurry(long(ctx)); return ctx }, 1},
		"no longer in a hurry": {2, 4000, func(ctx context.Context) context.Context { Hurry(long(ctx))(); return ctx }, 0.1},
		"no longer long":       {2, 4000, ended, 1},
		"not told to give way": {0, 4000, long, 1},
		"with a deadline": {2, 4000, func(ctx context.Context) context.Context {
			ctx, cancel := context.WithTimeout(long(ctx), time.Hour)
			AtEnd(ctx, cancel)
			return Paced(ctx)
		}, 0.1},
	} {
		synctest.Test(t, func(t *testing.T) {
			m := NewMemory(DefaultMemory)
			m.GiveWay(c.cores)
			if got := busyShare(m, c.requests, c.prepare); math.Abs(got/c.want-1) > 0.05 {
				t.Errorf("%s: it worked %.3f of the time, want %.3f", name, got, c.want)
			}
		})
	}
}

func TestWithTimeout_CountsWorkButNotRests(t *testing.T) {
	for allowed, want := range map[time.Duration]error{1800 * time.Millisecond: context.DeadlineExceeded, 2200 * time.Millisecond: nil} {
		synctest.Test(t, func(t *testing.T) {
			m := NewMemory(DefaultMemory)
			m.GiveWay(2)
			var got error
			busyShare(m, 4000, func(ctx context.Context) context.Context {
				Long(ctx)
				limited, cancel := WithTimeout(ctx, allowed)
				AtEnd(ctx, cancel)
				return watched{limited, &got}
			})
			if !errors.Is(got, want) {
				t.Errorf("two seconds of work within %v: got %v", allowed, got)
			}
		})
	}
}

// watched notes the last answer of Err.
type watched struct {
	context.Context
	last *error
}

func (w watched) Err() error {
	*w.last = w.Context.Err()
	return *w.last
}

func TestFileAndReader_GiveTheWholeEvenToWorkThatHasEnded(t *testing.T) {
	text := strings.Repeat("0123456789", 100_000)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, r := range []io.Reader{File(ctx, strings.NewReader(text), int64(len(text))), Reader(ctx, strings.NewReader(text))} {
		got := make([]byte, len(text)+1)
		if n, err := io.ReadFull(r, got); !errors.Is(err, io.ErrUnexpectedEOF) || string(got[:n]) != text {
			t.Errorf("%T changed the text (%v)", r, err)
		}
	}
}
