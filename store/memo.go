package store

import (
	"bytes"
	"sync"
)

// A memo holds at most memoRecords records, of at most memoRecordSize stored bytes.
const memoRecords, memoRecordSize = 2048, 8 << 10

// memo spares decoding a record that is as it was when last read, and even finding
// it, if nothing in its bucket has been written since. An answer is never stale,
// whichever transaction asks and whatever was undone.
type memo[T any] struct {
	mu    sync.Mutex
	known map[string]memoed[T]
}

type memoed[T any] struct {
	data   []byte
	record T
	asOf   int // the commit that it was read after
}

// memos are for the records that each step of a race reads.
type memos struct {
	credentials memo[Credential]
	users       memo[User]
	seats       memo[seat]
	committees  memo[Committee]
	races       memo[Race]
	legs        memo[Leg]
	visits      memo[visit]

	written sync.Map // by bucket, the number of the last commit that wrote to it, or tried to
}

// lastWrite returns the number of the last commit, made or under way, that may have changed a bucket.
func (m *memos) lastWrite(b bucket) int {
	last, _ := m.written.Load(b)
	commit, _ := last.(int)
	return commit
}

// noteWrite is called before a transaction changes a bucket.
func (m *memos) noteWrite(tx *txn, b bucket) {
	if commit := tx.raw.ID(); m.lastWrite(b) != commit {
		m.written.Store(b, commit)
	}
}

// lastCommit returns the number of the last commit that tx sees.
func (tx *txn) lastCommit() int {
	if tx.raw.Writable() {
		return tx.raw.ID() - 1
	}
	return tx.raw.ID()
}

// get is getRecord. All callers share any slices in the record.
func (m *memo[T]) get(tx *txn, b bucket, k, what string) (record T, err error) {
	m.mu.Lock()
	last, ok := m.known[k]
	m.mu.Unlock()
	asOf, written := tx.lastCommit(), tx.memos.lastWrite(b)
	if ok && written <= min(last.asOf, asOf) {
		return last.record, nil
	}
	data := tx.get(b, k)
	switch {
	case data == nil:
		return record, notFound(what)
	case !ok || !bytes.Equal(last.data, data):
		if record, err = decode[T](b, data); err == nil {
			m.keep(k, memoed[T]{bytes.Clone(data), record, asOf})
		}
		return record, err
	case written <= asOf:
		m.keep(k, memoed[T]{last.data, last.record, asOf})
	}
	return last.record, nil
}

// put is putRecord for a record that decodes to itself, and will soon be read.
func (m *memo[T]) put(tx *txn, b bucket, k string, record T) error {
	data, err := encodeRecord(b, record)
	if err != nil {
		return err
	}
	if err = tx.put(b, k, data); err == nil {
		m.keep(k, memoed[T]{data, record, tx.lastCommit()})
	}
	return err
}

func (m *memo[T]) keep(k string, read memoed[T]) {
	if len(read.data) > memoRecordSize {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if _, ok := m.known[k]; m.known == nil || !ok && len(m.known) == memoRecords {
		m.known = map[string]memoed[T]{}
	}
	m.known[k] = read
}
