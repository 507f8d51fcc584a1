package store

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"paretorace/engine"
)

// Leg is a stretch of a race, with who drove it and when. Once it is sealed its
// stored bytes never change, and the committee's log holds their hash.
type Leg struct {
	LegFacts
	engine.Leg `json:"leg"`
}

// LegFacts is what the store adds to the engine's account of a leg.
type LegFacts struct {
	Race     ID        `json:"race"`
	Driver   Person    `json:"driver"`
	Began    time.Time `json:"began"`
	Ended    time.Time `json:"ended"`    // its last move
	Summary  string    `json:"summary"`  // follows the driver's name: "turned toward Yield"
	Revision int       `json:"revision"` // of the race, when the leg last moved
	Sealed   bool      `json:"sealed,omitempty"`
	LogIndex int64     `json:"logIndex,omitempty"` // of the entry that seals it
}

// legRecord is a Leg whose larger part stays encoded.
type legRecord struct {
	LegFacts
	Leg json.RawMessage `json:"leg"`
}

// encode returns what json.Marshal would, without scanning the leg again while
// other writes wait.
func (l legRecord) encode() ([]byte, error) {
	facts, err := json.Marshal(l.LegFacts)
	if err != nil {
		return nil, err
	}
	return slices.Concat(facts[:len(facts)-1], []byte(`,"leg":`), l.Leg, []byte("}")), nil
}

// LegSeal is the data of the log entry "race.leg", whose subject is the race.
type LegSeal struct {
	Number int    `json:"number"`
	Hash   string `json:"hash"` // of the leg's stored bytes
}

// Limits on the legs that one write may bring, since every other write waits for it.
const (
	MaxLegsAtOnce     = 2000
	MaxLegBytesAtOnce = 16 << 20
)

// Legs gathers what a race has driven since it was last stored: the legs that
// it sealed, and last the open one. They are encoded here, outside any transaction.
type Legs struct {
	first    int
	records  []legRecord
	bytes    int
	steering engine.Steering
	idle     bool // the last leg has no moves
}

// Add appends legs of a race on m. It returns ErrInvalid past the limits.
func (l *Legs) Add(m *engine.Model, legs ...engine.Leg) error {
	for _, leg := range legs {
		if err := l.AddOpen(m, leg, nil); err != nil {
			return err
		}
	}
	return nil
}

// AddOpen is Add for the last leg, with the race's own encoder or none. The legs
// must be stored before that encoder is used again.
func (l *Legs) AddOpen(m *engine.Model, leg engine.Leg, encoder *LegEncoder) error {
	if len(l.records) == 0 {
		l.first = leg.Number
	} else if want := l.first + len(l.records); leg.Number != want {
		return fmt.Errorf("leg %d was given in place of leg %d", leg.Number, want)
	}
	data, err := encoder.encode(leg)
	if err != nil {
		return fmt.Errorf("encode leg %d: %w", leg.Number, err)
	}
	l.bytes += len(data)
	if len(l.records) == MaxLegsAtOnce || l.bytes > MaxLegBytesAtOnce {
		return Invalid("moves", "These moves make more than %d legs, which is too many at once. Send them in several parts.", len(l.records))
	}
	l.records = append(l.records, legRecord{LegFacts{Summary: m.Describe(leg)}, data})
	l.steering, l.idle = leg.Steering, len(leg.Moves) == 0
	return nil
}

// putLegs writes legs in place of r's open leg, and brings r up to date. The
// caller stores r.
func putLegs(tx *txn, r *Race, legs Legs) error {
	if len(legs.records) == 0 || legs.first != r.OpenLeg {
		return stale("The race has changed meanwhile, so nothing was done. Try again.")
	}
	for i, leg := range legs.records {
		r.OpenLeg = legs.first + i
		leg.Race, leg.Driver, leg.Revision = r.ID, r.Driver, r.Revision
		leg.Began, leg.Ended = tx.now, tx.now
		if i == 0 && !r.LegBegan.IsZero() {
			leg.Began = r.LegBegan
		}
		if i < len(legs.records)-1 {
			if err := sealLeg(tx, *r, leg); err != nil {
				return err
			}
			continue
		}
		if r.LegBegan = leg.Began; legs.idle {
			r.LegBegan = time.Time{}
		}
		data, err := leg.encode()
		if err != nil {
			return err
		}
		return tx.put(legsBucket, key(r.ID, num(r.OpenLeg)), data)
	}
	return nil
}

// sealLeg stores r's open leg for good. The entry is in the name of its driver,
// whoever caused it to end.
func sealLeg(tx *txn, r Race, leg legRecord) error {
	at := key(r.ID, num(r.OpenLeg))
	if data := tx.get(legsBucket, at); data != nil {
		old, err := decode[legRecord](legsBucket, data)
		if err != nil {
			return err
		}
		if old.Summary == leg.Summary { // it was driven earlier, perhaps days ago
			leg.LegFacts = old.LegFacts
		}
	}
	driver, err := getPerson(tx, leg.Driver.ID) // who may have changed their name since they took the wheel
	if err != nil {
		return err
	}
	leg.Driver, leg.Sealed, leg.LogIndex = driver, true, logSize(tx, r.Committee)
	data, err := leg.encode()
	if err != nil {
		return err
	}
	seal := LegSeal{Number: r.OpenLeg, Hash: Hash(data)}
	if _, err := appendLog(tx, r.Committee, leg.Driver.ID, "race.leg", r.ID, leg.Summary+" in “"+r.Name+"”", seal); err != nil {
		return err
	}
	return tx.put(legsBucket, at, data)
}

// Leg returns one leg of a race that user may see.
func (s *Store) Leg(user ID, r Race, number int) (Leg, error) {
	return read(s, func(tx *txn) (Leg, error) {
		if _, err := getRace(tx, user, r.ID, Observer); err != nil {
			return Leg{}, err
		}
		return getLeg(tx, r.ID, number)
	})
}

func getLeg(tx *txn, race ID, number int) (Leg, error) {
	return getRecord[Leg](tx, legsBucket, key(race, num(number)), "leg")
}

// LegsBefore lists at most limit legs with lower numbers, newest first, of a race
// that user may see. The legs' slices are shared, and must not be changed.
func (s *Store) LegsBefore(user ID, r Race, before, limit int) ([]Leg, error) {
	return read(s, func(tx *txn) (legs []Leg, err error) {
		if _, err := getRace(tx, user, r.ID, Observer); err != nil {
			return nil, err
		}
		for n := min(before-1, r.OpenLeg); n >= 0 && len(legs) < limit; n-- {
			leg, err := tx.memos.legs.get(tx, legsBucket, key(r.ID, num(n)), "leg")
			if err != nil {
				return nil, err
			}
			legs = append(legs, leg)
		}
		return legs, nil
	})
}
