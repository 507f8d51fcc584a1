package handlers

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"

	"paretorace/handlers/internal/budget"
	"paretorace/store"
)

// A body is received whole before its request gets a slot or any memory, so a
// sender who stalls keeps nobody else waiting. A large one goes to disk.
const (
	// bodyPatience is how long a sender may send nothing, or a reader of a file read nothing.
	bodyPatience = 30 * time.Second
	// sendersAtOnce is how many people may be sending a large body, one each.
	sendersAtOnce = 256
	// spoolStep is how much of a body is stored between two looks at the disk's room.
	spoolStep = 4 << 20
)

// receivedBody is a request's body once it has all arrived.
type receivedBody struct{ *io.SectionReader }

func (receivedBody) Close() error { return nil }

// bodyOf returns the body of a request that has passed its guard.
func bodyOf(c echo.Context) *io.SectionReader { return c.Request().Body.(receivedBody).SectionReader }

// receive reads a request's body, of at most limit bytes, and puts a receivedBody in its place.
func (s *Server) receive(c echo.Context, limit int64) (discard func(), err error) {
	request := c.Request()
	var head []byte
	var body io.Reader
	if request.ContentLength != 0 {
		control := http.NewResponseController(c.Response())
		body = &impatientReader{request.Context(), http.MaxBytesReader(c.Response().Writer, request.Body, limit), control}
		if head, err = io.ReadAll(io.LimitReader(body, defaultMaxBody+1)); err != nil {
			return nil, err
		}
	}
	if len(head) <= defaultMaxBody {
		request.Body = receivedBody{io.NewSectionReader(bytes.NewReader(head), 0, int64(len(head)))}
		return func() {}, nil
	}

	sent, err := s.senders.Acquire(request.Context(), userID(c))
	if err != nil {
		return nil, err
	}
	file, err := store.NewPartial(s.store.Dir())
	if err != nil {
		sent()
		return nil, fmt.Errorf("%w: %w", store.ErrWrite, err)
	}
	discard = func() { file.Discard(); sent() }
	size, err := s.spool(file, io.MultiReader(bytes.NewReader(head), body))
	if err != nil {
		discard()
		return nil, err
	}
	request.Body = receivedBody{budget.File(request.Context(), file, size)}
	return discard, nil
}

// spool copies a body to the data folder, but never into the room that the database needs.
func (s *Server) spool(file io.Writer, body io.Reader) (size int64, err error) {
	for err == nil {
		if err := s.store.RequireRoom(s.store.Dir(), spoolStep); err != nil {
			return 0, err
		}
		var n int64
		n, err = io.CopyN(file, body, spoolStep)
		size += n
	}
	switch {
	case errors.Is(err, io.EOF):
		return size, nil
	case is[*os.PathError](err):
		return 0, fmt.Errorf("%w: %w", store.ErrWrite, err)
	}
	return 0, err
}

// impatientReader gives up on a sender who has fallen silent, and words its errors for them.
type impatientReader struct {
	ctx     context.Context
	body    io.Reader
	control *http.ResponseController
}

func (r *impatientReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	_ = r.control.SetReadDeadline(time.Now().Add(bodyPatience)) // only a test's recorder lacks deadlines
	n, err := r.body.Read(p)
	switch {
	case err == nil, is[*http.MaxBytesError](err):
		return n, err
	case errors.Is(err, io.EOF):
		// net/http now watches for the sender leaving, which a deadline would look like.
		_ = r.control.SetReadDeadline(time.Time{})
		return n, io.EOF
	case errors.Is(err, os.ErrDeadlineExceeded):
		return n, refuse(http.StatusRequestTimeout, "Nothing more arrived for %.0f seconds. Send it again.",
			bodyPatience.Seconds())
	}
	return n, refuse(http.StatusBadRequest, "The body was cut short.")
}

// send answers with a file. It gives up on a reader who has stalled, since the
// file's memory is kept from other work meanwhile.
func send(c echo.Context, file []byte) error {
	const piece = 64 << 10
	c.Response().Header().Set(echo.HeaderContentLength, strconv.Itoa(len(file)))
	c.Response().WriteHeader(http.StatusOK)
	control := http.NewResponseController(c.Response())
	for part := range slices.Chunk(file, piece) {
		if err := c.Request().Context().Err(); errors.Is(err, context.DeadlineExceeded) {
			return err
		}
		_ = control.SetWriteDeadline(time.Now().Add(bodyPatience)) // only a test's recorder lacks deadlines
		if _, err := c.Response().Write(part); err != nil {
			return err
		}
	}
	return nil
}
