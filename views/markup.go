package views

import (
	"context"
	"io"
	"sync"

	"github.com/a-h/templ"
)

// markup writes the few parts that are drawn again at every step of every race, where
// templ's work on each attribute would cost more than the engine's step. It escapes all
// text and values. It is not for addresses, styles or scripts, which need more than that.
type markup struct{ out []byte }

var spareMarkup = sync.Pool{New: func() any { return new(markup) }}

// word is an element's name. Only a constant is one without a conversion.
type word string

func drawn(draw func(*markup)) templ.Component {
	return templ.ComponentFunc(func(_ context.Context, w io.Writer) error {
		m := spareMarkup.Get().(*markup)
		defer spareMarkup.Put(m)
		m.out = m.out[:0]
		draw(m)
		_, err := w.Write(m.out)
		return err
	})
}

// attr is an attribute. It is left out if its value is empty.
type attr struct {
	name  word
	value string
}

func (m *markup) open(element word, attrs ...attr) {
	m.out = append(append(m.out, '<'), element...)
	for _, a := range attrs {
		if a.value != "" {
			m.out = append(append(append(m.out, ' '), a.name...), '=', '"')
			m.text(a.value)
			m.out = append(m.out, '"')
		}
	}
	m.out = append(m.out, '>')
}

func (m *markup) text(text string) { m.out = append(m.out, templ.EscapeString(text)...) }

func (m *markup) close(element word) {
	m.out = append(append(append(m.out, '<', '/'), element...), '>')
}

// leaf writes an element that holds only text.
func (m *markup) leaf(element word, text string, attrs ...attr) {
	m.open(element, attrs...)
	m.text(text)
	m.close(element)
}
