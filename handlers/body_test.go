package handlers_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"

	"paretorace/handlers/handlertest"
	"paretorace/store"
	"paretorace/store/storetest"
)

func TestUploads_ThatStallKeepNobodyWaiting(t *testing.T) {
	app := handlertest.New(t)
	team := app.Team()
	// Four people begin more uploads, small and large, than there are slots for long work.
	for _, user := range []store.ID{team.Chair, team.Member, team.Observer, team.Outsider} {
		token := storetest.Must(app.IssueCredential(user, store.APIToken, "Slow"))(t)
		for _, length := range []int{1000, 1000, 128 << 20} {
			conn := storetest.Must(new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(app.URL, "http://")))(t)
			defer func() { _ = conn.Close() }()
			fmt.Fprintf(conn, "POST /api/v1/committees/%s/problems HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer %s\r\n"+
				"Content-Length: %d\r\nExpect: 100-continue\r\n\r\n", team.Committee, token, length)
			answer := storetest.Must(http.ReadResponse(bufio.NewReader(conn), nil))(t) //nolint:bodyclose // closed below
			if answer.Body.Close() != nil || answer.StatusCode != http.StatusContinue {
				t.Fatalf("the server is not reading: %s", answer.Status)
			}
			if length > 1<<20 && user != team.Member {
				storetest.Must(io.WriteString(conn, strings.Repeat(" ", 1<<20)))(t)
			}
		}
	}
	large := string(storetest.Must(store.EncodeProblem(t.Context(), storetest.ThreeFunds()))(t).Bytes) + strings.Repeat(" ", 5<<20)
	id := app.As(team.Member).API("POST", "/committees/"+team.Committee+"/problems", large).Want(http.StatusCreated).ID()
	app.As(team.Chair).Get("/problems/" + id).Want(http.StatusOK)
}

func TestUploads_LeaveTheDatabaseItsRoomAndNoFile(t *testing.T) {
	app := handlertest.New(t)
	team := app.Team()
	path := "/committees/" + team.Committee + "/problems"
	small := string(storetest.Must(store.EncodeProblem(t.Context(), storetest.ThreeFunds()))(t).Bytes)
	large := small + strings.Repeat(" ", 1<<20)
	app.As(team.Member).API("POST", path+"?name=Large", large).Want(http.StatusCreated)
	app.SetFreeSpace(store.SpareDisk)
	app.As(team.Member).API("POST", path+"?name=Again", large).Want(http.StatusInsufficientStorage).Has("disk")
	app.As(team.Member).API("POST", path+"?name=Small", small).Want(http.StatusCreated)
	app.Stop()
	for _, entry := range storetest.Must(os.ReadDir(app.Dir))(t) {
		if strings.HasPrefix(entry.Name(), ".") {
			t.Errorf("%s is left in the data folder", entry.Name())
		}
	}
}

func TestUploads_ThatAreRefusedInMidBodyAreToldWhy(t *testing.T) {
	app := handlertest.New(t)
	team := app.Team()
	token := storetest.Must(app.IssueCredential(team.Member, store.APIToken, "Script"))(t)
	app.SetFreeSpace(store.SpareDisk)
	body := strings.Repeat(" ", 16<<20) // more than a socket's buffers take
	problems := "/committees/" + team.Committee + "/problems"
	for _, c := range []struct {
		path, token string
		status      int
	}{
		{problems, token, http.StatusInsufficientStorage},
		{problems, "wrong", http.StatusUnauthorized},
		{"/committees", token, http.StatusRequestEntityTooLarge},
		{"/nowhere", token, http.StatusNotFound},
	} {
		// Like a browser, this sender reads nothing until all is sent.
		conn := storetest.Must(new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(app.URL, "http://")))(t)
		storetest.Must(fmt.Fprintf(conn, "POST /api/v1%s HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer %s\r\n"+
			"Content-Length: %d\r\n\r\n%s", c.path, c.token, len(body), body))(t)
		answer := storetest.Must(http.ReadResponse(bufio.NewReader(conn), nil))(t) //nolint:bodyclose // closed below
		text := storetest.Must(io.ReadAll(answer.Body))(t)
		_, _ = answer.Body.Close(), conn.Close()
		if answer.StatusCode != c.status || !strings.HasPrefix(string(text), `{"error":`) {
			t.Errorf("%s: %s %s, want %d", c.path, answer.Status, text, c.status)
		}
	}
}
