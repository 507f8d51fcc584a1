package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"io"
	"time"

	"paretorace/engine"
	"paretorace/engine/formats"
)

// Version is one immutable state of a problem.
type Version struct {
	Problem   ID              `json:"problem"`
	Committee ID              `json:"committee"`
	Number    int             `json:"number"`
	Hash      string          `json:"hash"` // of its problem file
	Author    Person          `json:"author"`
	Created   time.Time       `json:"created"`
	Note      string          `json:"note,omitempty"`
	Repair    string          `json:"repair,omitempty"` // the repair of the risk matrix that was accepted, in words
	Sources   []Source        `json:"sources,omitempty"`
	Choices   json.RawMessage `json:"choices,omitempty"` // how the sources were read
	LogIndex  int64           `json:"logIndex"`          // of the entry that records it
}

// Source names a file that a version was made from.
type Source struct {
	Name string `json:"name"`
	Hash string `json:"hash"`
	Size int    `json:"size"`
}

// SourceFile is a Source with its content.
type SourceFile struct {
	Name string
	Blob
}

// NewVersion is what a save brings.
type NewVersion struct {
	Content Blob // from EncodeProblem
	Note    string
	Repair  string
	// RepairKept is set if consent to Repair came with the version before, so
	// that the author was not asked.
	RepairKept bool
	Sources    []SourceFile
	Choices    json.RawMessage
}

// EncodeProblem returns the problem file that is stored for p.
func EncodeProblem(ctx context.Context, p *engine.Problem) (Blob, error) {
	const bytesPerNumber = 24 // at most; to copy a large file as it grew would hold up every goroutine
	file := blobWriter{ctx, make([]byte, 0, bytesPerNumber*formats.SizeOf(p).Numbers), sha256.New()}
	if err := formats.WriteProblem(&file, p); err != nil {
		return Blob{}, err
	}
	return Blob{Hash: hex.EncodeToString(file.hash.Sum(nil)), Bytes: file.data}, nil
}

// blobWriter gathers and hashes a file, until ctx ends.
type blobWriter struct {
	ctx  context.Context
	data []byte
	hash hash.Hash
}

func (w *blobWriter) Write(p []byte) (int, error) {
	w.data = append(w.data, p...)
	w.hash.Write(p)
	return len(p), w.ctx.Err()
}

// AddVersion saves a new version of a problem, for a member of its committee.
// It returns ErrStale unless base is the latest version, and if the problem is archived.
func (s *Store) AddVersion(user, problem ID, base int, next NewVersion) (Version, error) {
	return writeFiles(s, func(tx *txn) (Version, error) { return addVersionAfter(tx, user, problem, base, next) })
}

func addVersionAfter(tx *txn, user, problem ID, base int, next NewVersion) (Version, error) {
	p, err := getProblem(tx, user, problem, Member)
	switch {
	case err != nil:
		return Version{}, err
	case base < 1 || base > p.Latest:
		return Version{}, Invalid("", "There is no version %d to follow. The latest is %d.", base, p.Latest)
	case base < p.Latest:
		return Version{}, stale("%s saved version %d while you were working on version %d.", p.Author.Name, p.Latest, base)
	}
	return addVersion(tx, user, &p, next)
}

func addVersion(tx *txn, user ID, p *Problem, next NewVersion) (v Version, err error) {
	if err := p.requireOpen(); err != nil {
		return v, err
	}
	v = Version{Hash: next.Content.Hash, Repair: next.Repair, Choices: next.Choices}
	if v.Note, err = cleanText("note", next.Note); err != nil {
		return v, err
	}
	if err := putBlob(tx, next.Content); err != nil {
		return v, err
	}
	for _, file := range next.Sources {
		if err := putBlob(tx, file.Blob); err != nil {
			return v, err
		}
		v.Sources = append(v.Sources, Source{Name: file.Name, Hash: file.Hash, Size: len(file.Bytes)})
	}
	summary := fmt.Sprintf("saved version %d of “%s”", p.Latest+1, p.Name)
	if v.Repair != "" && !next.RepairKept {
		summary += ", accepting a repair of its risk matrix"
	}
	return recordVersion(tx, user, p, v, summary)
}

// recordVersion makes v, whose content is stored, the latest version of p.
func recordVersion(tx *txn, user ID, p *Problem, v Version, summary string) (_ Version, err error) {
	if v.Author, err = getPerson(tx, user); err != nil {
		return v, err
	}
	p.Latest, p.Updated, p.Author = p.Latest+1, tx.now, v.Author
	v.Problem, v.Committee, v.Number = p.ID, p.Committee, p.Latest
	v.Created, v.LogIndex = tx.now, logSize(tx, p.Committee)
	if _, err := appendLog(tx, p.Committee, user, "problem.version", p.ID, summary, v); err != nil {
		return v, err
	}
	if err := putRecord(tx, versionsBucket, key(p.ID, num(v.Number)), v); err != nil {
		return v, err
	}
	return v, putRecord(tx, problemsBucket, p.ID, p)
}

func (p *Problem) requireOpen() error {
	if p.Archived {
		return stale("“%s” is archived. Restore it before you change it.", p.Name)
	}
	return nil
}

// Version returns a version of a problem that user may see. Number 0 is the latest.
func (s *Store) Version(user, problem ID, number int) (Version, error) {
	return read(s, func(tx *txn) (Version, error) { return visibleVersion(tx, user, problem, number) })
}

// Versions lists the versions of a problem that user may see, oldest first.
func (s *Store) Versions(user, problem ID) ([]Version, error) {
	return read(s, func(tx *txn) ([]Version, error) {
		if _, err := getProblem(tx, user, problem, Observer); err != nil {
			return nil, err
		}
		return listRecords[Version](tx, versionsBucket, problem)
	})
}

// VersionFile returns the problem file of a version that user may see.
func (s *Store) VersionFile(user ID, v Version) ([]byte, error) {
	return s.blob(func(tx *txn) (string, error) {
		stored, err := visibleVersion(tx, user, v.Problem, v.Number)
		return stored.Hash, err
	})
}

// OpenVersion is VersionFile for a reader that need not have it all in memory.
func (s *Store) OpenVersion(user ID, v Version) (io.Reader, error) {
	return read(s, func(tx *txn) (io.Reader, error) {
		stored, err := visibleVersion(tx, user, v.Problem, v.Number)
		return s.newBlobReader(stored.Hash), err
	})
}

func visibleVersion(tx *txn, user, problem ID, number int) (Version, error) {
	p, err := getProblem(tx, user, problem, Observer)
	if err != nil {
		return Version{}, err
	}
	return p.version(tx, number)
}

// version returns one of p's versions. Number 0 is the latest.
func (p *Problem) version(tx *txn, number int) (Version, error) {
	return getVersion(tx, p.ID, cmp.Or(number, p.Latest))
}

func getVersion(tx *txn, problem ID, number int) (Version, error) {
	return getRecord[Version](tx, versionsBucket, key(problem, num(number)), "version")
}

// VersionSize returns the length of VersionFile, without reading it.
func (s *Store) VersionSize(user ID, v Version) (int64, error) {
	return read(s, func(tx *txn) (size int64, _ error) {
		stored, err := visibleVersion(tx, user, v.Problem, v.Number)
		if err != nil {
			return 0, err
		}
		for _, chunk := range tx.scan(blobsBucket, stored.Hash) {
			size += int64(len(chunk))
		}
		return size, nil
	})
}
