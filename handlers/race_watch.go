package handlers

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"paretorace/handlers/internal/live"
	"paretorace/views"
)

const (
	// watchPace is the least time between two frames to one watcher, who is
	// always sent the newest. The page glides from one to the next.
	watchPace = 100 * time.Millisecond
	// watchSlack is the most that a busy server adds to that pace, so that drivers come first.
	watchSlack = 400 * time.Millisecond
	// watchPulse is how often a quiet stream shows that it is alive.
	watchPulse = 10 * time.Second
	// watchPatience is how long a watcher may take to accept a frame.
	watchPatience = 30 * time.Second
)

// watchRace streams a race: its present frame at once, and then each change.
func (s *Server) watchRace(c echo.Context) error {
	user, id := currentUser(c), c.Param("id")
	w, err := s.races.Watch(c.Request().Context(), user.Person(), id, c.QueryParam("tab"))
	if errors.Is(err, live.ErrTooManyWatches) {
		const message = "You are watching races in %d windows already. Close some of them."
		return refuse(http.StatusTooManyRequests, message, live.WatchesPerUser)
	} else if err != nil {
		return err
	}
	defer w.Close()
	h := c.Response().Header()
	h.Set("Content-Type", "text/event-stream")
	h.Set("Cache-Control", "no-store")
	h.Set("X-Accel-Buffering", "no") // or nginx would hold frames back
	c.Response().WriteHeader(http.StatusOK)
	// A stream always ends in an error: its reader has left, or may no longer watch.
	s.log.Debug("stream ended", "race", id, "cause", s.streamRace(c, w))
	return nil
}

func (s *Server) streamRace(c echo.Context, w *live.Watcher) error {
	ctx, tab, control := c.Request().Context(), c.QueryParam("tab"), http.NewResponseController(c.Response())
	// A write that is stuck must not hold up a shutdown. Echo gives the response to
	// another request once this one returns, so the interruption must be over by then.
	interrupted := make(chan struct{})
	forget := context.AfterFunc(ctx, func() {
		_ = control.SetWriteDeadline(time.Now())
		close(interrupted)
	})
	defer func() {
		if !forget() {
			<-interrupted
		}
	}()
	pulse, pace := time.NewTicker(watchPulse), time.NewTimer(0)
	defer pulse.Stop()
	defer pace.Stop()
	var (
		out  bytes.Buffer
		sent live.News
		late time.Duration // by how much the last few pauses overran
	)
	for {
		out.Reset()
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-pulse.C:
			writeEvent(&out, "pulse", []byte(".")) // a browser drops an event without data
		case <-w.Woken():
		}
		news := w.News()
		frame, r := news.Frame, news.Frame.Race
		if frame != sent.Frame && (sent.Frame == nil || tab == "" || frame.Tab != tab) {
			writeEvent(&out, "frame", frame.Picture)
		}
		if news.Comings != sent.Comings || r.Driver != sent.Frame.Race.Driver {
			var html bytes.Buffer
			audience := s.namesakes.TellApart(views.RaceAudience(s.races.Audience(r)))
			if err := audience.Render(ctx, &html); err != nil {
				return err
			}
			writeEvent(&out, "audience", html.Bytes())
		}
		if news.Progress != sent.Progress {
			writeEvent(&out, "progress", progressEvent(news.Progress))
		}
		sent = news
		if out.Len() > 0 {
			if _, err := s.store.Committee(userID(c), r.Committee); err != nil {
				return err
			}
			_ = control.SetWriteDeadline(time.Now().Add(watchPatience)) // only a test's recorder lacks deadlines
			_, err := c.Response().Write(out.Bytes())
			if err := errors.Join(err, control.Flush()); err != nil {
				return err
			}
		}
		pause := watchPace + min(watchSlack, 40*late)
		due := time.Now().Add(pause)
		pace.Reset(pause)
		select {
		case <-ctx.Done():
		case <-pace.C:
		}
		// An idle server's timers are a millisecond late too.
		late = max(late*3/4, time.Since(due)-time.Millisecond)
	}
}

// progressEvent writes a long move's progress for the page's script, or null at its end.
func progressEvent(p *live.Progress) []byte {
	if p == nil {
		return []byte("null")
	}
	// Only a share that is not a number could fail, and the page then keeps the last report.
	data, _ := json.Marshal(map[string]any{"stage": p.Stage, "done": p.Done, "seconds": int(p.Elapsed.Seconds())})
	return data
}

// writeEvent appends a server-sent event. Either kind of line end in data would
// end its field, and a name in a problem may hold one.
func writeEvent(out *bytes.Buffer, name string, data []byte) {
	out.WriteString("event: " + name + "\n")
	for len(data) > 0 {
		end := len(data)
		for _, lineEnd := range []byte("\r\n") {
			if i := bytes.IndexByte(data[:end], lineEnd); i >= 0 {
				end = i
			}
		}
		out.WriteString("data: ")
		out.Write(data[:end])
		out.WriteByte('\n')
		data = data[min(end+1, len(data)):]
	}
	out.WriteByte('\n')
}
