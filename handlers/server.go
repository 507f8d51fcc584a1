// Package handlers serves the workbench's pages and its API. It serves the
// program alone.
//
// A handler parses, calls the store, and renders. It returns its errors, and
// one function maps them to a page, a fragment or JSON. Permission is the
// store's business: a handler only says who is asking.
package handlers

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"
	"runtime"
	"sync"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"

	"paretorace/handlers/internal/budget"
	"paretorace/handlers/internal/candidates"
	"paretorace/handlers/internal/decisions"
	"paretorace/handlers/internal/imports"
	"paretorace/handlers/internal/live"
	"paretorace/handlers/internal/problems"
	"paretorace/store"
	"paretorace/views"
)

// DefaultMemory is the budget in bytes if Config gives none.
const DefaultMemory = budget.DefaultMemory

// Config adjusts a Server. The zero value suits a single machine.
type Config struct {
	Logger *slog.Logger // nothing is logged if nil
	// PublicURL is the address that people use, if it is not the one listened on.
	PublicURL *url.URL
	// Proxies are the peers whose X-Forwarded-For header is believed.
	Proxies []netip.Prefix
	// Memory is the budget in bytes for all problems, races, imports and uploads.
	Memory int64
	// ModelMemory caps the prepared problems that are kept, by default at half of that.
	ModelMemory int
	// StepsFirst makes long work rest while many steps are being made.
	StepsFirst bool
}

// Server is the workbench as an http.Handler.
type Server struct {
	store   *store.Store
	config  Config
	log     *slog.Logger
	echo    *echo.Echo
	metrics *prometheus.Registry
	memory  *budget.Memory
	models  *live.Models
	work    *budget.Slots
	guesses *throttle
	zippers sync.Pool     // of *gzip.Writer, a megabyte each
	senders *budget.Slots // of large bodies

	// ctx ends when the server begins to shut down. Close waits for background.
	ctx        context.Context
	stop       context.CancelFunc
	background sync.WaitGroup

	races      *live.Races
	imports    *imports.Drafts
	problems   *problems.Problems
	candidates *candidates.Desk
	decisions  *decisions.Clerk
	namesakes  *views.Namesakes
}

// Cores returns how many cores the process can use.
func Cores() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) }

// New returns a server over st, which stays the caller's to close.
func New(st *store.Store, config Config) *Server {
	s := &Server{store: st, config: config, log: config.Logger, echo: echo.New(), metrics: prometheus.NewRegistry()}
	if s.log == nil {
		s.log = slog.New(slog.DiscardHandler)
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.work = budget.NewWork(Cores())
	s.senders = budget.NewSlots(1, sendersAtOnce)
	s.memory = budget.NewMemory(cmp.Or(config.Memory, DefaultMemory))
	if config.StepsFirst {
		s.memory.GiveWay(Cores())
	}
	s.models = live.NewModels(st, s.memory, cmp.Or(config.ModelMemory, int(s.memory.Limit()/2)))
	s.problems = problems.New(st, s.models, s.memory)
	s.guesses = &throttle{forgiven: map[string]time.Time{}}
	s.races = live.NewRaces(st, s.models, s.work, s.drawStep, s.log)
	s.metrics.MustRegister(raceGauges(s.races)...)
	s.background.Go(func() { s.races.Tidy(s.ctx) })
	s.candidates = candidates.New(st, s.models, s.races)
	s.decisions = decisions.NewClerk(st, s.models, s.problems)
	alike, err := st.LookAlikes()
	if err != nil {
		s.log.Error("the accounts cannot be read", "error", err)
	}
	s.namesakes = views.NewNamesakes(alike)
	s.imports = imports.New(s.ctx, imports.Config{
		Store: st, Models: s.models, Memory: s.memory, Slots: s.work,
		Log: s.log, Timeout: requestTimeout, Background: &s.background,
	})

	s.echo.HTTPErrorHandler = s.answerError
	s.echo.IPExtractor = clientAddress(config.Proxies)
	s.echo.Use(s.observe(), recoverPanics, s.secureHeaders())
	for _, r := range s.routes() {
		s.echo.Add(r.method, r.path, s.guarded(r))
	}
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.echo.ServeHTTP(w, r) }

// Interrupt ends event streams, heavy requests and background work, so that the
// HTTP server's shutdown need wait only for ordinary requests.
func (s *Server) Interrupt() { s.stop() }

// Close interrupts the server and waits for its background work.
func (s *Server) Close() {
	s.stop()
	s.background.Wait()
}
