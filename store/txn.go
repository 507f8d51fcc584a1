package store

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"
)

// ID names a record. Ids have one length, are safe in a URL, and sort in the
// order in which they were made.
type ID = string

// txn is one call's share of a transaction. All writes go through put and
// delete, which journal what they replace, so that one call can be undone
// without its neighbours in the same commit.
type txn struct {
	raw     *bolt.Tx
	memos   *memos
	now     time.Time
	journal []replaced
	change  sums     // to the buckets' checksums
	wanted  *[]chunk // that putFile found missing, if this is a first try of writeFiles
}

type replaced struct {
	bucket     *bolt.Bucket
	key, value []byte // a nil value means that the key was absent
}

// view runs fn on a snapshot. fn must not solve, render or wait.
func (s *Store) view(fn func(tx *txn) error) error {
	return s.db.View(func(raw *bolt.Tx) error { return s.watched(fn, &txn{raw: raw, memos: &s.memos, now: s.Now()}) })
}

// read is view for a function with a result.
func read[T any](s *Store, fn func(tx *txn) (T, error)) (T, error) { return result(s.view, fn) }

// write is update for a function with a result.
func write[T any](s *Store, fn func(tx *txn) (T, error)) (T, error) { return result(s.update, fn) }

func result[T any](run func(func(*txn) error) error, fn func(*txn) (T, error)) (T, error) {
	var value, zero T
	err := run(func(tx *txn) (err error) {
		value, err = fn(tx)
		return err
	})
	if err != nil {
		return zero, err
	}
	return value, nil
}

// key joins the parts of a key. Only the last part may hold a slash.
func key(parts ...string) string { return strings.Join(parts, "/") }

// num writes a count as a key part that sorts in numeric order.
func num[N int | int64](n N) string { return string(binary.BigEndian.AppendUint64(nil, uint64(n))) }

// lastNum reads the count that ends a key.
func lastNum(k string) int64 { return int64(binary.BigEndian.Uint64([]byte(k[len(k)-8:]))) }

// newID returns a counter followed by random letters. Those keep an address
// from before a restore from leading to a different record after it.
func (tx *txn) newID() (ID, error) {
	const alphabet, counterLength, randomLength = "0123456789abcdefghjkmnpqrstvwxyz", 7, 5
	n, err := tx.raw.Bucket([]byte(metaBucket)).NextSequence()
	id := make([]byte, counterLength)
	for i := range id {
		id[counterLength-1-i] = alphabet[n>>(5*i)&31]
	}
	return string(id) + strings.ToLower(rand.Text()[:randomLength]), err
}

// get returns a value, or nil. It is read-only and dies with the transaction.
func (tx *txn) get(b bucket, k string) []byte { return tx.raw.Bucket([]byte(b)).Get([]byte(k)) }

// put keeps value, which the caller must not change afterwards. It may be nil,
// as in an index.
func (tx *txn) put(b bucket, k string, value []byte) error {
	if value == nil {
		value = []byte{} // so that get can tell it from an absent key
	}
	return tx.journaled(b, k, value).Put([]byte(k), value)
}

func (tx *txn) delete(b bucket, k string) error { return tx.journaled(b, k, nil).Delete([]byte(k)) }

// journaled notes that a key is about to take a value, and returns its bucket.
func (tx *txn) journaled(b bucket, k string, value []byte) *bolt.Bucket {
	tx.memos.noteWrite(tx, b)
	raw := tx.raw.Bucket([]byte(b))
	old := replaced{raw, []byte(k), raw.Get([]byte(k))}
	tx.journal = append(tx.journal, old)
	tx.change[b] += recordSum(old.key, value) - recordSum(old.key, old.value)
	return raw
}

func (tx *txn) undo() error {
	for _, old := range slices.Backward(tx.journal) {
		err := old.bucket.Delete(old.key)
		if err == nil && old.value != nil {
			err = old.bucket.Put(old.key, bytes.Clone(old.value))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// scan yields the keys below parent, less that prefix, and their values, in
// order. An empty parent yields the whole bucket. The bucket must not be
// written to meanwhile.
func (tx *txn) scan(b bucket, parent string) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		prefix := prefixOf(parent)
		c := tx.raw.Bucket([]byte(b)).Cursor()
		for k, v := c.Seek(prefix); k != nil && bytes.HasPrefix(k, prefix); k, v = c.Next() {
			if !yield(string(k[len(prefix):]), v) {
				return
			}
		}
	}
}

// scanBack is scan in reverse, so newest first. If before is not empty, it
// yields only the keys less than that, which makes the next page of a list.
func (tx *txn) scanBack(b bucket, parent, before string) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		prefix, end := prefixOf(parent), before
		if end == "" {
			end = "\xff" // above every id, count and UTF-8 text
		}
		c := tx.raw.Bucket([]byte(b)).Cursor()
		first := c.Prev
		if after, _ := c.Seek(append(slices.Clip(prefix), end...)); after == nil {
			first = c.Last
		}
		for k, v := first(); k != nil && bytes.HasPrefix(k, prefix); k, v = c.Prev() {
			if !yield(string(k[len(prefix):]), v) {
				return
			}
		}
	}
}

func prefixOf(parent string) []byte {
	if parent == "" {
		return nil
	}
	return []byte(parent + "/")
}

// count returns how many keys lie below parent.
func (tx *txn) count(b bucket, parent string) (n int) {
	for range tx.scan(b, parent) {
		n++
	}
	return n
}

// getRecord decodes a record. what names it for people if it is missing.
func getRecord[T any](tx *txn, b bucket, k, what string) (T, error) {
	data := tx.get(b, k)
	if data == nil {
		var zero T
		return zero, notFound(what)
	}
	return decode[T](b, data)
}

func putRecord(tx *txn, b bucket, k string, record any) error {
	data, err := encodeRecord(b, record)
	if err != nil {
		return err
	}
	return tx.put(b, k, data)
}

func encodeRecord(b bucket, record any) ([]byte, error) {
	data, err := json.Marshal(record)
	if err != nil {
		return nil, fmt.Errorf("encode a record of %s: %w", b, err)
	}
	return data, nil
}

// listRecords decodes every record below parent, in order.
func listRecords[T any](tx *txn, b bucket, parent string) ([]T, error) {
	var records []T
	for _, data := range tx.scan(b, parent) {
		record, err := decode[T](b, data)
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, nil
}

func decode[T any](b bucket, data []byte) (record T, err error) {
	if err := json.Unmarshal(data, &record); err != nil {
		return record, damaged{fmt.Errorf("decode a record of %s: %w", b, err)}
	}
	return record, nil
}
