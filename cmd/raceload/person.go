package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"path"
	"strconv"
	"time"

	"paretorace/handlers"
	"paretorace/store"
)

// mostSteps is how many steps the race page asks for at once when it has fallen behind.
const mostSteps = 4

// lapSteps is about how many steps lead from one corner to the next.
const lapSteps = 100

// browserHeaders are those that a browser adds to the page's own.
const browserHeaders = "User-Agent: Mozilla/5.0 (X11; Linux x86_64) raceload\r\nAccept: */*\r\nAccept-Language: en\r\n" +
	"Sec-Fetch-Site: same-origin\r\nSec-Fetch-Mode: cors\r\nSec-Fetch-Dest: empty\r\n"

// person has one race page open.
type person struct {
	*house
	user, race store.ID
	secret     string
	driver     bool

	line, stream line
	events       io.Reader // from the stream
	shape        string
	dialogs      string
	revision     int
	objectives   []string
	turn         int // counts through the objectives
	largest      int
}

// arrive opens the race page, having started the race if p is to drive it.
func (p *person) arrive(problem store.ID) error {
	if p.driver {
		header, _, err := p.ask(&p.line, http.MethodPost, "/problems/"+problem+"/races", "")
		if err != nil {
			return err
		}
		p.race = path.Base(header.Get("HX-Redirect"))
		// People do not all meet their corners in the same instant.
		if _, err := p.move(&histogram{}, fmt.Sprint("move=step&count=", 1+p.turn%lapSteps)); err != nil {
			return err
		}
	}
	_, panel, err := p.ask(&p.line, http.MethodGet, "/races/"+p.race, "")
	if err != nil {
		return err
	}
	p.show(panel)
	for _, rest := range bytes.Split(panel, []byte(`name="improve"`))[1:] {
		p.objectives = append(p.objectives, attribute(rest, "value"))
	}
	return p.tuneIn()
}

// drive holds Go, and at each corner turns toward the next objective.
func (p *person) drive(ctx context.Context, pace, delay time.Duration) error {
	joined := false
	for due := time.Now().Add(delay); ctx.Err() == nil; {
		time.Sleep(time.Until(due))
		count := min(1+int(time.Since(due)/pace), mostSteps)
		due = due.Add(time.Duration(count) * pace)
		if time.Since(due) > 0 {
			due = time.Now()
		}
		frame, err := p.move(&p.steps, fmt.Sprintf("move=step&count=%d&joined=%t", count, joined))
		if err != nil {
			return err
		}
		p.stepped.Add(int64(count))
		p.largest = max(p.largest, len(frame))
		joined = !bytes.Contains(frame, []byte(" data-corner"))
		if joined {
			err = p.follow(frame)
		} else {
			p.turn++
			frame, err = p.move(&p.turns, "improve="+p.objectives[p.turn%len(p.objectives)])
			p.show(frame)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *person) move(times *histogram, form string) ([]byte, error) {
	began := time.Now()
	_, body, err := p.ask(&p.line, http.MethodPost, "/races/"+p.race+"/moves",
		fmt.Sprintf("%s&revision=%d&tab=%s", form, p.revision, p.user))
	if err != nil {
		return nil, err
	}
	times.add(time.Since(began))
	p.revision, err = strconv.Atoi(attribute(body, "data-revision"))
	return body, err
}

// follow fetches the panel if a frame no longer fits the one that is shown.
func (p *person) follow(frame []byte) error {
	if attribute(frame, "data-shape") == p.shape {
		return nil
	}
	began := time.Now()
	_, panel, err := p.ask(&p.line, http.MethodGet, "/races/"+p.race, "")
	p.panels.add(time.Since(began))
	p.show(panel)
	return err
}

// show notes what a panel puts on the page. Its dialogs come only when they have changed.
func (p *person) show(panel []byte) {
	p.shape, p.dialogs = attribute(panel, "data-shape"), cmp.Or(attribute(panel, "data-key"), p.dialogs)
}

// tuneIn opens the race's stream, as its page does on arrival. A driver's has it open too.
func (p *person) tuneIn() error {
	events := "/races/" + p.race + "/events?tab=" + p.user
	answer, err := p.send(&p.stream, http.MethodGet, events, "") //nolint:bodyclose // closing the line ends it
	if err == nil {
		p.events = answer.Body
	}
	return err
}

// watch reads that stream.
func (p *person) watch(ctx context.Context) error {
	defer context.AfterFunc(ctx, p.stream.close)()
	lines := bufio.NewScanner(p.events)
	for lines.Scan() {
		if !p.driver && bytes.HasPrefix(lines.Bytes(), []byte(`data: <div id="race-state"`)) {
			p.frames.Add(1)
			if err := p.follow(lines.Bytes()); err != nil {
				return err
			}
		}
	}
	if ctx.Err() == nil {
		return fmt.Errorf("a stream ended early (%v)", lines.Err()) //nolint:errorlint // it may be nil
	}
	return nil
}

// line is one connection. It costs the shared cores less than net/http's client would.
type line struct {
	conn net.Conn
	in   *bufio.Reader
	body bytes.Buffer
}

func (l *line) close() {
	if l.conn != nil {
		_ = l.conn.Close() // nothing is waiting to be written
	}
}

func (p *person) send(l *line, method, address, form string) (answer *http.Response, err error) {
	if l.conn == nil {
		if l.conn, err = net.Dial("tcp", p.address); err != nil {
			return nil, err
		}
		l.in = bufio.NewReaderSize(l.conn, 16<<10)
	}
	const request = "%s %s HTTP/1.1\r\nHost: %s\r\nCookie: %s=%s\r\nHX-Request: true\r\nHX-Request-Type: partial\r\n" +
		browserHeaders +
		"Race-Dialogs: %s\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: %d\r\n\r\n%s"
	if _, err := fmt.Fprintf(l.conn, request, method, address, p.address, handlers.SignInCookie, p.secret, p.dialogs, len(form), form); err != nil {
		return nil, err
	}
	answer, err = http.ReadResponse(l.in, nil)
	if err == nil && answer.StatusCode >= http.StatusMultipleChoices {
		_, _ = l.body.ReadFrom(answer.Body) // only to quote it
		return nil, fmt.Errorf("%s %s %s: %s: %.400s", method, address, form, answer.Status, l.body.Bytes())
	}
	return answer, err
}

// ask returns an answer's headers and body, which lasts until the line is used again.
func (p *person) ask(l *line, method, address, form string) (http.Header, []byte, error) {
	l.body.Reset()
	answer, err := p.send(l, method, address, form)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = answer.Body.Close() }()
	_, err = l.body.ReadFrom(answer.Body)
	return answer.Header, l.body.Bytes(), err
}

// attribute returns the value of the first attribute of that name in some HTML.
func attribute(html []byte, name string) string {
	_, rest, _ := bytes.Cut(html, []byte(" "+name+`="`))
	value, _, _ := bytes.Cut(rest, []byte(`"`))
	return string(value)
}
