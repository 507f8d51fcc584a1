package handlers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"paretorace/store"
)

const (
	// requestTimeout bounds a request that is not a stream, from its first byte
	// to the last of its answer. It allows the largest upload on a slow line.
	requestTimeout = 5 * time.Minute
	// recheckInterval is how long a stream may outlive its sign-in.
	recheckInterval = 10 * time.Second
)

// guarded wraps a route's handler in the checks and limits that the route asks for.
func (s *Server) guarded(r route) echo.HandlerFunc {
	name := r.method + " " + r.path
	return func(c echo.Context) error {
		c.Set(routeKey, name)
		if !r.isPublic {
			if err := s.authenticate(c); err != nil {
				return err
			}
		}
		// Echo lets a parameter be empty, or hold slashes if it ends the path.
		// Neither names a record, and an empty id must never mean "any".
		for _, param := range c.ParamNames() {
			if value := c.Param(param); param != "*" && (value == "" || strings.Contains(value, "/")) {
				return echo.ErrNotFound
			}
		}
		request := c.Request()
		if request.ContentLength > r.maxBody {
			return &http.MaxBytesError{Limit: r.maxBody}
		}
		ctx, cancel := s.requestContext(c, r)
		defer cancel()
		begin := s.memory.Begin
		if r.isStream {
			begin = s.memory.BeginStream
		}
		ctx, end := begin(ctx)
		defer end()
		request = request.WithContext(ctx)
		c.SetRequest(request)
		defer func() {
			// net/http cleans up only after the request that it made itself.
			if request.MultipartForm != nil {
				_ = request.MultipartForm.RemoveAll()
			}
		}()
		discard, err := s.receive(c, r.maxBody)
		if err != nil {
			return err
		}
		defer discard()
		return s.admitted(c, r)
	}
}

// admitted runs a route's handler once there is a slot and room for it.
func (s *Server) admitted(c echo.Context, r route) error {
	if r.isHeavy {
		release, err := s.work.Acquire(c.Request().Context(), userID(c))
		if err != nil {
			return err
		}
		defer release()
		// Answers are made whole before they are sent, so a slow reader need not keep the slot.
		c.Response().Before(release)
	}
	if err := s.makeRoom(c, r); err != nil {
		return err
	}
	return r.handler(c)
}

func (s *Server) requestContext(c echo.Context, r route) (context.Context, context.CancelFunc) {
	var (
		ctx      context.Context
		cancel   context.CancelFunc
		deadline time.Time
	)
	if r.isStream {
		ctx, cancel = context.WithCancel(c.Request().Context())
		c.Response().Header().Set("X-Accel-Buffering", "no") // or nginx holds events back
		kind, secret := s.presented(c)
		s.cancelAtSignOut(ctx, cancel, kind, secret)
	} else {
		ctx, cancel = context.WithTimeout(c.Request().Context(), requestTimeout)
		deadline = time.Now().Add(requestTimeout + 10*time.Second) // time to say so
	}
	// Only a test's recorder lacks deadlines.
	control := http.NewResponseController(c.Response())
	_, _ = control.SetReadDeadline(deadline), control.SetWriteDeadline(deadline)
	if !r.isStream && !r.isHeavy {
		return ctx, cancel
	}
	forget := context.AfterFunc(s.ctx, cancel)
	return ctx, func() { forget(); cancel() }
}

// cancelAtSignOut checks a sign-in now and then, until ctx ends. Meanwhile it keeps no
// goroutine, whose stack every garbage collection would have to read.
func (s *Server) cancelAtSignOut(ctx context.Context, cancel context.CancelFunc, kind store.CredentialKind, secret string) {
	time.AfterFunc(recheckInterval, func() {
		if ctx.Err() != nil {
			return
		}
		if _, _, err := s.store.Authenticate(kind, secret); err != nil {
			cancel()
		}
		s.cancelAtSignOut(ctx, cancel, kind, secret)
	})
}

// contentPolicy starts from nothing, and allows no inline script or style.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"font-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// secureHeaders sets the headers of every answer, and refuses a write that
// another site's page sends.
func (s *Server) secureHeaders() echo.MiddlewareFunc {
	origins := http.NewCrossOriginProtection()
	if public := s.config.PublicURL; public != nil {
		// A proxy may rewrite Host. The call fails only for an address with a path.
		_ = origins.AddTrustedOrigin(public.Scheme + "://" + public.Host)
	}
	// The header covers every port of a host, so it is sent only when we own the main one.
	pinned := s.config.PublicURL != nil && s.config.PublicURL.Scheme == "https" && s.config.PublicURL.Port() == ""
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			h := c.Response().Header()
			h.Set("Content-Security-Policy", contentPolicy)
			h.Set("X-Content-Type-Options", "nosniff")
			// With "no-referrer" a browser sends "Origin: null", and on plain HTTP
			// the check below has nothing else to go by.
			h.Set("Referrer-Policy", "same-origin")
			h.Set("Cross-Origin-Resource-Policy", "same-origin")
			// Unlike "no-store", this keeps what was typed for the Back button.
			h.Set("Cache-Control", "private, no-cache")
			if pinned {
				h.Set("Strict-Transport-Security", "max-age=31536000")
			}
			if origins.Check(c.Request()) != nil {
				return refuse(http.StatusForbidden,
					"This request came from another site, so it was refused. Open the workbench itself and try again.")
			}
			return next(c)
		}
	}
}

func recoverPanics(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) (err error) {
		defer func() {
			cause := recover()
			if abort, ok := cause.(error); ok && errors.Is(abort, http.ErrAbortHandler) {
				panic(cause)
			}
			if cause != nil {
				err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
		}()
		return next(c)
	}
}

// isAPI reports whether a program is asking, with a token and for errors in JSON.
func isAPI(c echo.Context) bool {
	path := c.Request().URL.Path
	return strings.HasPrefix(path, "/api/") || path == metricsPath
}

// isPartial reports whether htmx is asking for a fragment.
func isPartial(c echo.Context) bool { return c.Request().Header.Get("HX-Request-Type") == "partial" }
