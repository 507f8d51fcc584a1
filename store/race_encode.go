package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"

	"paretorace/engine"
)

// LegEncoder spares a race that is being driven from encoding, at every step, the
// start and the plan of its open leg. The zero value is ready, and nil remembers nothing.
type LegEncoder struct {
	last       engine.Leg
	from, plan []byte
	out        bytes.Buffer
}

// movingLeg is a leg without the parts that are encoded apart. These fields hide the leg's own.
type movingLeg struct {
	*engine.Leg
	From any `json:"from,omitempty"`
	To   any `json:"to,omitempty"`
	Plan any `json:"plan,omitempty"`
}

// encode returns what json.Marshal would. That lasts until it is called again.
func (e *LegEncoder) encode(leg engine.Leg) ([]byte, error) {
	if e == nil {
		return json.Marshal(leg)
	}
	if e.from == nil || !reflect.DeepEqual(&leg.From, &e.last.From) || !reflect.DeepEqual(&leg.Plan, &e.last.Plan) {
		from, fromErr := json.Marshal(leg.From)
		plan, planErr := json.Marshal(leg.Plan)
		if err := errors.Join(fromErr, planErr); err != nil {
			return nil, err
		}
		e.from, e.plan = from, plan
	}
	e.last = leg
	e.out.Reset()
	out := json.NewEncoder(&e.out)
	if err := out.Encode(movingLeg{Leg: &e.last}); err != nil {
		return nil, err
	}
	e.out.Truncate(e.out.Len() - len("}\n"))
	e.out.WriteString(`,"from":`)
	e.out.Write(e.from)
	e.out.WriteString(`,"to":`)
	if err := out.Encode(&e.last.To); err != nil {
		return nil, err
	}
	e.out.Truncate(e.out.Len() - len("\n"))
	e.out.WriteString(`,"plan":`)
	e.out.Write(e.plan)
	e.out.WriteByte('}')
	return e.out.Bytes(), nil
}
