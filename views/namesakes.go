package views

import (
	"bytes"
	"cmp"
	"context"
	"html"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/a-h/templ"

	"paretorace/store"
)

// Namesakes tells apart accounts whose names look alike. Such names stand in
// records and in the log's sentences, which cannot be rewritten, so it is done
// to a page's finished text and no template needs to know. nil does nothing.
type Namesakes struct {
	names  *regexp.Regexp
	tagged map[string]string // as HTML
}

// NewNamesakes returns what tells these people apart, or nil if there are none.
func NewNamesakes(people []store.Person) *Namesakes {
	if len(people) == 0 {
		return nil
	}
	n := &Namesakes{tagged: map[string]string{}}
	var patterns []string
	for _, p := range people {
		name := html.EscapeString(p.Name)
		n.tagged[name], patterns = html.EscapeString(p.Tagged()), append(patterns, regexp.QuoteMeta(name))
	}
	slices.SortFunc(patterns, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	n.names = regexp.MustCompile(strings.Join(patterns, "|"))
	return n
}

// notText matches all of a page that is not read as text, or that would be sent back.
var notText = regexp.MustCompile(`(?s)<textarea.*?</textarea>|<script.*?</script>|<[^>]*>`)

// TellApart draws a view with a tag after each of those names.
func (n *Namesakes) TellApart(view templ.Component) templ.Component {
	if n == nil {
		return view
	}
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		var drawn, told bytes.Buffer
		if err := view.Render(ctx, &drawn); err != nil {
			return err
		}
		page, from := drawn.String(), 0
		for _, at := range notText.FindAllStringIndex(page, -1) {
			n.tag(&told, page[from:at[0]])
			told.WriteString(page[at[0]:at[1]])
			from = at[1]
		}
		n.tag(&told, page[from:])
		_, err := told.WriteTo(w)
		return err
	})
}

func (n *Namesakes) tag(out *bytes.Buffer, text string) {
	inWord := func(r rune, _ int) bool { return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) }
	from := 0
	for _, at := range n.names.FindAllStringIndex(text, -1) {
		before, after := text[:at[0]], text[at[1]:]
		if inWord(utf8.DecodeLastRuneInString(before)) || inWord(utf8.DecodeRuneInString(after)) ||
			strings.HasPrefix(after, store.TagPrefix) {
			continue
		}
		out.WriteString(text[from:at[0]] + n.tagged[text[at[0]:at[1]]])
		from = at[1]
	}
	out.WriteString(text[from:])
}
