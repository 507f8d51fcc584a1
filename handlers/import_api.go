package handlers

import (
	"io"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"paretorace/engine/formats/importer"
	"paretorace/engine/portfolio"
	"paretorace/handlers/internal/imports"
	"paretorace/store"
	"paretorace/views"
)

// importForm and reimportForm describe the parts that an import may have.
type importForm struct {
	Files     []binaryFile     `json:"files" doc:"Prices, returns or a matrix, and lists of attributes. Each file's role is detected."`
	Current   binaryFile       `json:"current" doc:"The portfolio owned now."`
	Benchmark binaryFile       `json:"benchmark"`
	Policy    binaryFile       `json:"policy" doc:"A table of ranges, or limits in words."`
	Views     binaryFile       `json:"views" doc:"A table of views, or views in words, to move implied returns."`
	Choices   importer.Choices `json:"choices" doc:"JSON. Absent choices take their defaults."`
	Note      string           `json:"note" doc:"Kept with the version."`
}

type reimportForm struct {
	importForm
	Base int   `json:"base" doc:"The version that this one follows. The answer is 409 unless that is the latest."`
	Keep []int `json:"keep" doc:"Which sources of the last imported version to use again, by their places from 0. None by default."`
}

// apiImport does in one request what the pages do with a draft.
func (s *Server) apiImport(c echo.Context) error {
	target, err := s.importTarget(c)
	if err != nil {
		return err
	}
	preview := c.QueryParam("preview")
	if c.QueryParams().Has("preview") && preview != "true" && preview != "false" {
		return refuse(http.StatusBadRequest, "The parameter preview must be true or false.")
	}
	d := s.imports.BeginOnce(userID(c), target)
	defer d.Discard()
	note, err := fillImport(c, d, target)
	if err != nil {
		return err
	}
	if err := d.CheckNow(c.Request().Context()); err != nil {
		return err
	}
	checked, err := d.Look(target)
	if err != nil {
		return err
	}
	answer := newImportJSON(checked)
	switch {
	case preview == "true":
		return c.JSON(http.StatusOK, answer)
	case !answer.Ready:
		answer.Error = "Nothing was stored: " + strings.Join(answer.Faults, "; ")
		return c.JSON(http.StatusUnprocessableEntity, answer)
	}
	_, err = d.Save(c.Request().Context(), note, func(v store.Version) string {
		answer.ID, answer.Version = v.Problem, v.Number
		return v.Problem
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, answer)
}

// fillImport gives a new draft the files and choices of a request, and returns its note.
func fillImport(c echo.Context, d *imports.Draft, target store.ImportTarget) (note string, err error) {
	again := target.Problem.ID != ""
	form, err := readImportParts(c, again)
	if err != nil {
		return "", err
	}
	if again {
		if err := checkReimport(form, target); err != nil {
			return "", err
		}
	}
	// As base is the latest version, the last import is the one meant.
	err = beginImport(c, d, target, target.Last.Number, form, "Send at least one file, in a part called files.")
	if err != nil || !form.Values.Has("choices") {
		return form.Get("note"), err
	}
	var choices importer.Choices
	if err := decodeJSON("The part choices", []byte(form.Get("choices")), &choices); err != nil {
		return "", err
	}
	if choices.Covariance != "" {
		if choices.Covariance, err = portfolio.ParseEstimator(string(choices.Covariance)); err != nil {
			return "", refuse(http.StatusBadRequest, "%v", err)
		}
	}
	return form.Get("note"), d.Edit(func(e *imports.Editor) error {
		e.Replace(choices)
		return nil
	})
}

// readImportParts refuses a part that would otherwise be passed over in silence.
func readImportParts(c echo.Context, again bool) (views.Form, error) {
	if _, err := readForm(c); err != nil {
		return views.Form{}, err
	}
	// net/http notices a sender leave only once the body has been read to its very end.
	_, _ = io.Copy(io.Discard, c.Request().Body)
	parts := c.Request().MultipartForm
	if parts == nil {
		return views.Form{}, refuse(http.StatusBadRequest, "Send the files as multipart/form-data, as curl -F files=@prices.csv does.")
	}
	form, texts := views.Form{Values: parts.Value}, []string{"choices", "note"}
	if again {
		texts = append(texts, "base", "keep")
	}
	for _, name := range slices.Sorted(maps.Keys(parts.File)) {
		if name == "choices" {
			data, err := readUpload(c.Request().Context(), parts.File[name][0])
			if err != nil {
				return form, err
			}
			form.Values.Add(name, string(data))
		} else if !slices.Contains([]string{"files", "current", "benchmark", "policy", "views"}, name) {
			return form, refuse(http.StatusBadRequest,
				"A file’s part must be called files, current, benchmark, policy or views, not “%.40s”.", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(form.Values)) {
		if !slices.Contains(texts, name) {
			return form, refuse(http.StatusBadRequest,
				"The part “%.40s” is not a file, and not one of %s.", name, strings.Join(texts, ", "))
		} else if name != "keep" && len(form.Values[name])+max(len(parts.File[name])-1, 0) > 1 {
			return form, refuse(http.StatusBadRequest, "The part %s is given twice.", name)
		}
	}
	return form, nil
}

func checkReimport(form views.Form, target store.ImportTarget) error {
	base, err := strconv.Atoi(form.Get("base"))
	if err != nil {
		return refuse(http.StatusBadRequest, "Add a part called base, with the number of the version that this one follows.")
	} else if base != target.Problem.Latest {
		return refuse(http.StatusConflict, "The latest version is %d, not %d.", target.Problem.Latest, base)
	}
	for _, text := range form.Values["keep"] {
		if i, err := strconv.Atoi(text); err != nil || i < 0 || i >= len(target.Last.Sources) || strconv.Itoa(i) != text {
			return refuse(http.StatusBadRequest, "There is no source “%.40s” to keep: the last import has %s, counted from 0.",
				text, views.Count(len(target.Last.Sources), "file"))
		}
	}
	return nil
}
