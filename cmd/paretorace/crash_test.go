package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"paretorace/engine/samples"
	"paretorace/store"
	"paretorace/store/storetest"
)

// installation is a data folder, and the real server process on it.
type installation struct {
	t       *testing.T
	program string
	dir     string
	url     string
	process *exec.Cmd
	stderr  bytes.Buffer
}

func newInstallation(t *testing.T) *installation {
	in := &installation{t: t, program: "paretorace", dir: t.TempDir()}
	t.Cleanup(in.kill)
	return in
}

// launch starts a server on loopback, and returns what it prints.
func (in *installation) launch() io.Reader {
	in.process = exec.Command(in.program, "serve", "--addr", "127.0.0.1:0", "--data", in.dir)
	in.stderr.Reset()
	in.process.Stderr = &in.stderr
	stdout := storetest.Must(in.process.StdoutPipe())(in.t)
	if err := in.process.Start(); err != nil {
		in.t.Fatal(err)
	}
	return stdout
}

func (in *installation) start() {
	in.t.Helper()
	for lines := bufio.NewScanner(in.launch()); lines.Scan(); {
		if _, url, found := strings.Cut(lines.Text(), "running at "); found {
			in.url = url
			return
		}
	}
	in.kill()
	in.t.Fatalf("the server did not start:\n%s", &in.stderr)
}

func (in *installation) kill() {
	if in.process != nil {
		_ = in.process.Process.Kill() // it may have ended by itself
		_ = in.process.Wait()         // reports the kill
		in.process = nil
	}
}

// output runs a program that must succeed, and returns its standard output.
func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, stdout, &stderr)
	}
	return string(stdout)
}

// script is an account's use of the API.
type script struct {
	*installation
	token string
}

func (in *installation) addUser(name string) script {
	in.t.Helper()
	token := output(in.t, exec.Command(in.program, "user", "add", name, "--data", in.dir, "--token"))
	return script{in, strings.TrimSpace(token)}
}

// answer holds the fields of the API's answers that these tests read.
type answer struct {
	ID       string
	Revision int
	Point    struct {
		Status string
		X      []float64
	}
	OwnBallot               struct{ Reason string }
	Fingerprint, Checkpoint string
	body                    []byte
}

var errNoAnswer = errors.New("no whole answer came")

func (s script) try(method, path, body string) (a answer, err error) {
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.url+"/api/v1"+path, strings.NewReader(body))
	if err != nil {
		return a, err
	}
	request.Header.Set("Authorization", "Bearer "+s.token)
	response, err := http.DefaultClient.Do(request)
	if err == nil {
		defer func() { _ = response.Body.Close() }()
		a.body, err = io.ReadAll(response.Body)
	}
	if err != nil {
		return a, fmt.Errorf("%w: %w", errNoAnswer, err)
	}
	if response.StatusCode >= http.StatusBadRequest {
		return a, fmt.Errorf("%s %s %s: %s", method, path, body, a.body)
	}
	err = json.Unmarshal(a.body, &a)
	return a, err
}

func (s script) must(method, path, body string) answer {
	s.t.Helper()
	return storetest.Must(s.try(method, path, body))(s.t)
}

// scribe writes without pause, and remembers what the server acknowledged.
type scribe struct {
	script
	random         *rand.Rand
	race, decision string
	moved          answer              // the race, as last acknowledged
	saved          []answer            // solutions
	comments       map[string][]string // by solution
	ballots        []string            // the reason last acknowledged, and any sent after it
	written        int
	checked        int // how many of saved have been found after a restart
}

func (w *scribe) write() error {
	text, last := fmt.Sprint("Write ", w.random.Int64()), w.saved[len(w.saved)-1].ID
	switch w.random.IntN(8) {
	case 0:
		a, err := w.try("POST", "/races/"+w.race+"/solutions", `{"name": "`+text+`"}`)
		if err == nil {
			w.saved = append(w.saved, a)
		}
		return err
	case 1:
		_, err := w.try("POST", "/solutions/"+last+"/comments", `{"text": "`+text+`"}`)
		if err == nil {
			w.comments[last] = append(w.comments[last], text)
		}
		return err
	case 2:
		w.ballots = append(w.ballots, text)
		_, err := w.try("PUT", "/decisions/"+w.decision+"/ballot", `{"stance": "vote", "approve": ["keep"], "reason": "`+text+`"}`)
		if err == nil {
			w.ballots = []string{text}
		}
		return err
	}
	moves := []string{"step", "step 3", "turn Return; step 2", "turn Yield; step", "turn Carbon", "fix Carbon; turn Volatility; step 2; relax Carbon", "step; undo"}
	a, err := w.try("POST", "/races/"+w.race+"/moves", fmt.Sprintf(`{"moves": %q, "revision": %d}`, moves[w.random.IntN(len(moves))], w.moved.Revision))
	if err == nil {
		w.moved = a
	}
	return err
}

// findWrites looks for all that was acknowledged, from the solution at index from
// on. The one write that had no answer may be there or not.
func (w *scribe) findWrites(from int) {
	t := w.t
	t.Helper()
	race := w.must("GET", "/races/"+w.race, "")
	if same := race.Revision == w.moved.Revision && floats.EqualApprox(race.Point.X, w.moved.Point.X, 1e-9); !same && race.Revision != w.moved.Revision+1 {
		t.Fatalf("the race was left at\n%s but is at\n%s", w.moved.body, race.body)
	}
	w.moved = race
	if got := w.must("GET", "/decisions/"+w.decision, "").OwnBallot.Reason; !slices.Contains(w.ballots, got) {
		t.Fatalf("the ballot says %q, want one of %q", got, w.ballots)
	}
	for _, sol := range w.saved[from:] {
		if got := w.must("GET", "/solutions/"+sol.ID, ""); !slices.Equal(got.Point.X, sol.Point.X) {
			t.Fatalf("a solution was saved as\n%s but is\n%s", sol.body, got.body)
		}
		kept := w.must("GET", "/solutions/"+sol.ID+"/comments", "").body
		for _, text := range w.comments[sol.ID] {
			if !bytes.Contains(kept, []byte(text)) {
				t.Fatalf("the comment %q is lost", text)
			}
		}
	}
	w.checked = len(w.saved) - 1
}

func newScribes(in *installation, count int) (scribes []*scribe) {
	for i := range count {
		scribes = append(scribes, &scribe{
			script: in.addUser(fmt.Sprint("user", i)), random: rand.New(rand.NewPCG(1, uint64(i))), comments: map[string][]string{}, ballots: []string{""},
		})
	}
	in.start()
	chair := scribes[0]
	committee := "/committees/" + chair.must("POST", "/committees", `{"name": "Board"}`).ID
	problem := chair.must("POST", committee+"/problems", string(storetest.Must(store.EncodeProblem(in.t.Context(), samples.Endowment()))(in.t).Bytes)).ID
	for i, w := range scribes {
		chair.must("PUT", fmt.Sprint(committee, "/members/user", i), `{"role": "chair"}`)
		w.moved = w.must("POST", "/problems/"+problem+"/races", "")
		w.race = w.moved.ID
		w.saved = []answer{w.must("POST", "/races/"+w.race+"/solutions", `{"name": "Start"}`)}
	}
	terms := `{"title": "Policy", "candidates": ["` + chair.saved[0].ID + `"], "method": "approval", "tie": "keep", "hidden": true}`
	decision := chair.must("POST", committee+"/decisions", terms).ID
	for _, w := range scribes {
		w.decision = decision
	}
	return scribes
}

// writeUntilKilled kills the server a random moment after a random number of
// writes, so that even a slow machine has some under way.
func writeUntilKilled(in *installation, scribes []*scribe, random *rand.Rand) {
	acknowledged := make(chan struct{})
	var writers sync.WaitGroup
	for _, w := range scribes {
		writers.Go(func() {
			for {
				if err := w.write(); errors.Is(err, errNoAnswer) {
					return
				} else if err != nil {
					in.t.Error(err)
					return
				}
				w.written++
				acknowledged <- struct{}{}
			}
		})
	}
	go func() { writers.Wait(); close(acknowledged) }()
	for range 1 + random.IntN(60) {
		<-acknowledged
	}
	killed, delay := make(chan struct{}), time.Duration(random.IntN(3000))*time.Microsecond
	time.AfterFunc(delay, func() { in.kill(); close(killed) })
	for range acknowledged { // draining lets the writers run up to the kill
	}
	<-killed
}

// A kill is no power cut: the system still writes out what the process had handed it.
func TestServe_KeepsEveryAcknowledgedWriteWhenKilled(t *testing.T) {
	rounds := storetest.Must(strconv.Atoi(cmp.Or(os.Getenv("PARETORACE_KILL_ROUNDS"), "4")))(t)
	in := newInstallation(t)
	scribes, random := newScribes(in, 4), rand.New(rand.NewPCG(2, 3))
	for round := range rounds {
		writeUntilKilled(in, scribes, random)
		if round%4 == 3 { // and once more, while it starts
			in.launch()
			<-time.After(time.Duration(random.IntN(40)) * time.Millisecond)
			in.kill()
		}
		if status, _, stderr := invoke(t, "", "check", "--data", in.dir); status != 0 || t.Failed() {
			t.Fatalf("round %d: %s", round, stderr)
		}
		in.start()
		for _, w := range scribes {
			w.findWrites(w.checked)
		}
	}
	scribes[0].must("POST", "/decisions/"+scribes[0].decision+"/close", "")
	written := 0
	for _, w := range scribes {
		w.findWrites(0)
		written += w.written
		for _, path := range []string{"/solutions/" + w.saved[len(w.saved)-1].ID, "/decisions/" + w.decision} {
			if status, _, stderr := invoke(t, string(w.must("GET", path+"/bundle", "").body), "verify", "-"); status != 0 {
				t.Errorf("%s: %s", path, stderr)
			}
		}
	}
	t.Logf("%d rounds, %d acknowledged writes", rounds, written)
}
