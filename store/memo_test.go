package store

import (
	"errors"
	"strconv"
	"testing"
)

func TestMemo_AnswersFromWhatEachTransactionSees(t *testing.T) {
	s := openBare(t, Options{})
	var m memo[int]
	want := func(value int) func(*txn) error {
		return func(tx *txn) error {
			if got, err := m.get(tx, draftsBucket, "n", "number"); got != value || errors.Is(err, ErrNotFound) != (value == 0) {
				t.Errorf("got %d, %v; want %d", got, err, value)
			}
			return nil
		}
	}
	refused := errors.New("refused")
	undone := func(tx *txn) error { return errors.Join(putPairs("n", "3")(tx), want(3)(tx), refused) }
	remove := func(tx *txn) error { return tx.delete(draftsBucket, "n") }
	errs := inOneCommit(s, want(0), putPairs("n", "1"), want(1), want(1), putPairs("n", "2"), want(2), undone, want(2), remove, want(0))
	for _, err := range errs {
		if err != nil && !errors.Is(err, refused) {
			t.Error(err)
		}
	}
}

func TestMemo_StaysWithinItsCap(t *testing.T) {
	var m memo[int]
	err := openBare(t, Options{}).update(func(tx *txn) (err error) {
		for i := 0; i < 2*memoRecords+1 && err == nil; i++ {
			if err = putRecord(tx, draftsBucket, strconv.Itoa(i), i); err == nil {
				_, err = m.get(tx, draftsBucket, strconv.Itoa(i), "number")
			}
		}
		return err
	})
	if err != nil || len(m.known) == 0 || len(m.known) > memoRecords {
		t.Errorf("%d records are kept (%v)", len(m.known), err)
	}
}

func TestMemo_GivesAnOlderSnapshotItsOwnRecord(t *testing.T) {
	s := openBare(t, Options{})
	var m memo[int]
	want := func(value int) func(*txn) error {
		return func(tx *txn) error {
			for range 2 { // the second is answered from memory
				if got, err := m.get(tx, draftsBucket, "n", "number"); got != value {
					t.Errorf("got %d, %v; want %d", got, err, value)
				}
			}
			return nil
		}
	}
	other := func(tx *txn) error { return tx.put(requestsBucket, "elsewhere", nil) }
	err := errors.Join(s.update(putPairs("n", "1")), s.update(other), s.view(func(old *txn) error {
		return errors.Join(want(1)(old), s.update(putPairs("n", "2")), s.update(other), s.view(want(2)), want(1)(old), s.view(want(2)))
	}), s.update(want(2)))
	if err != nil {
		t.Error(err)
	}
}
