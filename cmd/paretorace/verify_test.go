package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"paretorace/engine/samples"
	"paretorace/engine/testenv"
	"paretorace/store"
	"paretorace/store/storetest"
)

func TestVerify_ExitStatusAndReport(t *testing.T) {
	kept := filepath.Join(testenv.Root(t), "store", "testdata", "format1")
	path := filepath.Join(kept, "decision.json")
	bundle := string(storetest.Must(os.ReadFile(path))(t))
	minutes := strings.Fields(string(storetest.Must(os.ReadFile(filepath.Join(kept, "minutes.txt")))(t)))
	fingerprint, checkpoint := minutes[0], minutes[1]
	wide := storetest.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(bundle))(t)
	huge := filepath.Join(t.TempDir(), "huge.json")
	if f := storetest.Must(os.Create(huge))(t); f.Truncate(store.MaxBundleSize+1) != nil || f.Close() != nil {
		t.Fatal("cannot make a sparse file")
	}
	for _, c := range []struct {
		stdin  string
		args   []string
		status int
		want   string
	}{
		{"", []string{path}, 0, "taken from the bundle itself"},
		{bundle, []string{"-", "--fingerprint", strings.ToUpper(fingerprint), "--checkpoint", strings.Replace(checkpoint, ":", ": ", 1)}, 0, "has only grown"},
		{wide, []string{"-", "--fingerprint", fingerprint}, 0, "adopted “Branched”"},
		{"", []string{path, "--fingerprint", strings.Repeat("0", 32)}, 1, "another key signed it"},
		{"", []string{path, "--checkpoint", "9" + checkpoint}, 1, "rolled back"},
		{strings.Replace(bundle, "The vote says so.", "The chair says so.", 1), []string{"-"}, 1, "is not the one that was signed"},
		{strings.Replace(bundle, `"format": 1`, `"format": 2`, 1), []string{"-"}, 1, "needs a newer paretorace"},
		{"", []string{path, "--fingerprint", ""}, 2, "32 hexadecimal digits"},
		{"", []string{path, "--checkpoint", checkpoint[:40]}, 2, "64 hexadecimal digits"},
		{bundle[:999], []string{"-"}, 2, "cut short"},
		{"", []string{huge}, 2, "512 MB"},
		{"", []string{"missing.json"}, 2, "missing.json"},
	} {
		status, stdout, stderr := invoke(t, c.stdin, append([]string{"verify"}, c.args...)...)
		if status != c.status || !strings.Contains(stdout+stderr, c.want) || (status == 0) != strings.HasPrefix(stdout, "Verified") {
			t.Errorf("%q: status %d, want %d with %q\n%s%s", c.args, status, c.status, c.want, stdout, stderr)
		}
	}
}

// GOAMD64=v3 fuses multiplications with additions, as arm64 does, and so rounds
// differently. The test compiles the whole program again, so it must be asked for.
func TestVerify_AcceptsBundlesUnderAnotherRounding(t *testing.T) {
	if os.Getenv("PARETORACE_TEST_V3") == "" || runtime.GOARCH != "amd64" {
		t.Skip("set PARETORACE_TEST_V3=1, on an amd64 processor with FMA")
	}
	fused := filepath.Join(t.TempDir(), "paretorace-v3.exe")
	build := exec.Command("go", "build", "-o", fused, ".")
	build.Env = append(os.Environ(), "GOAMD64=v3")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	in := newInstallation(t)
	user := in.addUser("user")
	in.start()
	committee := "/committees/" + user.must("POST", "/committees", `{"name": "Board"}`).ID
	for _, c := range []struct {
		file       []byte
		objectives []any // the last is the risk
	}{
		{storetest.Must(store.EncodeProblem(t.Context(), samples.Endowment()))(t).Bytes, []any{"Return", "Carbon", "Volatility"}},
		{storetest.Must(os.ReadFile(testenv.Shared(t, "problems/sp500.json")))(t), []any{"Return", "ESG risk", "Risk"}},
	} {
		problem := user.must("POST", committee+"/problems", string(c.file)).ID
		for _, steering := range []string{"guided", "classic"} {
			race := "/races/" + user.must("POST", "/problems/"+problem+"/races", `{"steering": "`+steering+`"}`).ID
			const moves = "step 20; turn %[1]s; step 15; fix %[1]s; turn %[2]s; drive; relax %[1]s; turn %[1]s,%[2]s; step 5; undo; " +
				"turn %[3]s; step 6; reverse; step 2; fix %[3]s; turn %[1]s; drive"
			user.must("POST", race+"/moves", `{"moves": "`+fmt.Sprintf(moves, c.objectives...)+`"}`)
			solution := user.must("POST", race+"/solutions", `{"name": "End"}`).ID
			verify := exec.Command(fused, "verify", "-")
			verify.Stdin = strings.NewReader(string(user.must("GET", "/solutions/"+solution+"/bundle", "").body))
			if output, err := verify.CombinedOutput(); err != nil {
				t.Errorf("%s steering on %v: %v\n%s", steering, c.objectives, err, output)
			}
		}
	}
}
