package views

import (
	"strings"
	"testing"
)

func TestMarkup_KeepsTextAsText(t *testing.T) {
	const typed = `"><script>'&`
	var out strings.Builder
	err := drawn(func(m *markup) { m.leaf("b", typed, attr{"title", typed}, attr{"class", ""}) }).Render(t.Context(), &out)
	const escaped = "&#34;&gt;&lt;script&gt;&#39;&amp;"
	if want := `<b title="` + escaped + `">` + escaped + "</b>"; err != nil || out.String() != want {
		t.Errorf("got %s (%v), want %s", out.String(), err, want)
	}
}
