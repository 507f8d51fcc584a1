package store_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"paretorace/migrations"
	"paretorace/store"
	"paretorace/store/storetest"
)

func wantWords(t *testing.T, what string, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("%s: got %v, want an error with %q", what, err, words)
	}
}

// filledDB has a committee and a problem whose source spans several chunks.
func filledDB(t *testing.T) (*storetest.DB, storetest.Team) {
	t.Helper()
	db := storetest.Open(t)
	team := db.Team()
	first := store.NewVersion{
		Content: storetest.Must(store.EncodeProblem(t.Context(), storetest.ThreeFunds()))(t),
		Sources: []store.SourceFile{{Name: "prices.csv", Blob: store.NewBlob(bytes.Repeat([]byte("1,2,3\n"), 30000))}},
	}
	storetest.Must(db.CreateProblem(team.Member, team.Committee, "Funds", first))(t)
	return db, team
}

func backUp(t *testing.T, db *storetest.DB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), store.FileName)
	if err := store.SaveBackup(path, db.Snapshot, checkOnly); err != nil {
		t.Fatal(err)
	}
	return path
}

func checkOnly(path string) error { return errorOf(store.Check(path)) }

func rewrite(t *testing.T, path string, edit func([]byte) []byte) {
	t.Helper()
	if err := os.WriteFile(path, edit(storetest.Must(os.ReadFile(path))(t)), 0o600); err != nil {
		t.Fatal(err)
	}
}

func editBolt(t *testing.T, path string, edit func(*bolt.Tx) error) {
	t.Helper()
	raw := storetest.Must(bolt.Open(path, 0o600, nil))(t)
	if err := errors.Join(raw.Update(edit), raw.Close()); err != nil {
		t.Fatal(err)
	}
}

func TestCheck_FindsEditsOnDisk(t *testing.T) {
	db, _ := filledDB(t)
	want := store.Report{Format: migrations.Latest(), Files: 2, Committees: 1, Entries: 5, Fingerprint: store.Fingerprint(db.PublicKey())}
	if got := storetest.Must(store.Check(backUp(t, db)))(t); got != want {
		t.Errorf("a sound file gave %+v, want %+v", got, want)
	}
	for _, c := range [][3]string{
		{"added Member as a member", "added Member as a chair!", "entry 2 does not match its hash"},
		{"0.028", "0.029", "no longer matches its hash"},
		{`"role":"member","since"`, `"role": "chair","since"`, "or damaged, in: members"},
	} {
		path := backUp(t, db)
		rewrite(t, path, func(file []byte) []byte { return bytes.ReplaceAll(file, []byte(c[0]), []byte(c[1])) })
		wantWords(t, c[1], checkOnly(path), c[2])
	}
	for _, c := range []struct {
		bucket string
		last   bool
		want   string
	}{{"log", false, "entry 0 is missing"}, {"log", true, "entries from 4 on are missing"}, {"memberships", true, "in: memberships"}} {
		path := backUp(t, db)
		editBolt(t, path, func(tx *bolt.Tx) error {
			cursor := tx.Bucket([]byte(c.bucket)).Cursor()
			if cursor.First(); c.last {
				cursor.Last()
			}
			return cursor.Delete()
		})
		wantWords(t, "a deletion from "+c.bucket, checkOnly(path), c.want)
	}
}

func TestOpen_ExplainsAndLeavesWhatItCannotOpen(t *testing.T) {
	db, _ := filledDB(t)
	cut := func(size int) func(string) {
		return func(path string) { rewrite(t, path, func(file []byte) []byte { return file[:size] }) }
	}
	for _, c := range []struct {
		want   string
		damage func(path string)
	}{
		{"it is empty", cut(0)}, {"cut short", cut(100)}, {"cut short", cut(5000)}, {"cut short", cut(8192)}, {"cut short", cut(100_000)},
		{"not a paretorace database", func(path string) { rewrite(t, path, bytes.ToUpper) }},
		{"from a newer paretorace", func(path string) {
			editBolt(t, path, func(tx *bolt.Tx) error { return tx.Bucket([]byte("meta")).Put([]byte("format"), []byte{0, 0, 1, 0}) })
		}},
	} {
		path := backUp(t, db)
		c.damage(path)
		before := storetest.Must(os.ReadFile(path))(t)
		wantWords(t, "Open", errorOf(store.Open(filepath.Dir(path), store.Options{})), c.want)
		wantWords(t, "Check", checkOnly(path), c.want)
		if !bytes.Equal(before, storetest.Must(os.ReadFile(path))(t)) {
			t.Errorf("%s: the file was changed", c.want)
		}
	}
	wantKind(t, "a file in use", errorOf(store.Open(db.Dir, store.Options{})), store.ErrInUse)
}

func TestRestore_ChecksBeforeItReplaces(t *testing.T) {
	db, team := filledDB(t)
	checkpoint := storetest.Must(db.Checkpoint(team.Chair, team.Committee))(t)
	good, changed := backUp(t, db), backUp(t, db)
	rewrite(t, changed, func(file []byte) []byte { return bytes.ReplaceAll(file, []byte("Harbour"), []byte("Harbore")) })
	wantKind(t, "over a running server", errorOf(store.Restore(db.Dir, good, db.Now(), checkOnly)), store.ErrInUse)

	other := storetest.Open(t)
	dir := filepath.Dir(backUp(t, other))
	wantWords(t, "a changed backup", errorOf(store.Restore(dir, changed, db.Now(), checkOnly)), "does not match the hash")
	wantKind(t, "drop its hash", os.Remove(changed+store.HashSuffix), nil)
	wantWords(t, "a changed backup with no hash", errorOf(store.Restore(dir, changed, db.Now(), checkOnly)), "is broken")

	kept := storetest.Must(store.Restore(dir, good, db.Now(), checkOnly))(t)
	storetest.Must(store.Restore(dir, good, db.Now(), checkOnly))(t)
	if r := storetest.Must(store.Check(kept))(t); r.Fingerprint != store.Fingerprint(other.PublicKey()) {
		t.Error("the database that was replaced is not the one kept")
	}
	restored := storetest.Must(store.Open(dir, store.Options{}))(t)
	defer func() { _ = restored.Close() }()
	// The log is the backup's, under the same key, and then the entry that records the restore.
	got := storetest.Must(store.OpenCheckpoint(storetest.Must(restored.Checkpoint(team.Chair, team.Committee))(t).Signed, db.PublicKey()))(t)
	log := storetest.Must(restored.Log(team.Chair, team.Committee, store.LogFilter{}))(t)
	if was := storetest.Must(db.Log(team.Chair, team.Committee, store.LogFilter{}))(t); got.Size != checkpoint.Size+1 ||
		log[0].Kind != "committee.restored" || !reflect.DeepEqual(log[1:], was) {
		t.Errorf("the restored log is %v, want the restore on top of %v", log, was)
	}
}

func TestSaveBackup_LeavesNothingIfItFails(t *testing.T) {
	dir := t.TempDir()
	err := store.SaveBackup(filepath.Join(dir, "b.db"), func(w io.Writer) error {
		return errors.Join(errorOf(io.WriteString(w, "half")), io.ErrShortWrite)
	}, nil)
	if left := storetest.Must(os.ReadDir(dir))(t); !errors.Is(err, io.ErrShortWrite) || len(left) > 0 {
		t.Errorf("SaveBackup = %v, and left %v", err, left)
	}
}
