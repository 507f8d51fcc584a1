package handlers

import (
	"context"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/labstack/echo/v4"

	"paretorace/engine/formats/importer"
	"paretorace/handlers/internal/budget"
	"paretorace/handlers/internal/imports"
	"paretorace/store"
	"paretorace/views"
)

// beginImport gives a new draft the files that a request sends or keeps. If there
// are none, it refuses with the words in none.
func beginImport(c echo.Context, d *imports.Draft, target store.ImportTarget, seen int, form views.Form, none string) error {
	uploads, err := importUploads(c, form)
	if err != nil {
		return err
	}
	var keep []int
	for _, text := range form.Values["keep"] {
		if place, err := strconv.Atoi(text); err == nil {
			keep = append(keep, place)
		}
	}
	return d.Edit(func(e *imports.Editor) error {
		if err := e.Start(target, seen, keep, uploads); err != nil || e.Files() > 0 {
			return err
		}
		return refuse(http.StatusBadRequest, "%s", none)
	})
}

// refusedFiles reports whether err is one that other files, or patience, would mend.
func refusedFiles(err error) bool {
	return is[*refusal](err) || errors.Is(err, imports.ErrTooLarge) || errors.Is(err, imports.ErrBusy)
}

// importUploads returns a form's files and pasted cells.
func importUploads(c echo.Context, form views.Form) ([]imports.Upload, error) {
	var uploads []imports.Upload
	if parts := c.Request().MultipartForm; parts != nil {
		for _, role := range []importer.Role{"", importer.Current, importer.Benchmark, importer.Limits, importer.Views} {
			for _, header := range parts.File[views.ImportFileField(role)] {
				name := sourceName(header.Filename)
				if slices.ContainsFunc(uploads, func(u imports.Upload) bool { return u.Name == name }) {
					return nil, refuse(http.StatusBadRequest, "Two of the files are called “%s”. Rename one, and choose them again.", name)
				}
				read := func() ([]byte, error) { return readUpload(c.Request().Context(), header) }
				uploads = append(uploads, imports.Upload{Name: name, Role: role, Size: header.Size, Read: read})
			}
		}
	}
	if cells := form.Get("paste"); strings.TrimSpace(cells) != "" {
		read := func() ([]byte, error) { return []byte(cells), nil }
		uploads = append(uploads, imports.Upload{Role: importer.Role(form.Get("pasteRole")), Size: int64(len(cells)), Read: read})
	}
	return uploads, nil
}

func readUpload(ctx context.Context, header *multipart.FileHeader) ([]byte, error) {
	file, err := header.Open()
	if err != nil {
		return nil, err
	}
	data := make([]byte, header.Size)
	_, err = io.ReadFull(budget.File(ctx, file, header.Size), data)
	return data, errors.Join(err, file.Close())
}

// sourceName makes an uploaded file's name fit to store and show.
func sourceName(name string) string {
	name = name[strings.LastIndexAny(name, `/\`)+1:]
	letters := slices.DeleteFunc([]rune(strings.TrimSpace(name)), func(r rune) bool { return !unicode.IsGraphic(r) })
	if len(letters) == 0 {
		return "Unnamed file"
	}
	return string(letters[max(0, len(letters)-store.MaxNameLength):])
}
