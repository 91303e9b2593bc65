package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/nullswarm/nullswarm/internal/text"
)

// excelize ignores zip and XML errors, and leaves out the cells that it cannot read. The checks
// in this file find such damage before excelize reads a sheet.

const sharedStringsPart = "xl/sharedStrings.xml"

// checkArchive verifies the checksum of every part of a workbook. It also rejects duplicate
// parts, and archives that unpack to more than maxUnzipped bytes.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return unreadableError(err)
	}
	remaining := uint64(maxUnzipped)
	seen := map[string]bool{}
	for _, file := range archive.File {
		if file.UncompressedSize64 > remaining {
			return fmt.Errorf("the workbook unpacks to more than %d MiB: save the sheet as CSV",
				maxUnzipped>>20)
		}
		remaining -= file.UncompressedSize64
		if seen[file.Name] && !file.FileInfo().IsDir() {
			return damagedError(fmt.Errorf("it has two parts named %s", text.Quote(file.Name)))
		}
		seen[file.Name] = true
		content, err := file.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, content)
			err = errors.Join(err, content.Close())
		}
		if err != nil {
			return damagedError(fmt.Errorf("part %s: %w", text.Quote(file.Name), err))
		}
	}
	return nil
}

func damagedError(cause error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w): copy or download it again, "+
		"or repair it in a spreadsheet program", cause)
}

// A workbook is an open xlsx file that has passed checkArchive.
type workbook struct {
	*excelize.File
	sharedStrings int             // number of entries in the table of shared strings
	checked       map[string]bool // names of the sheets that have passed checkSheet
}

func openWorkbook(data []byte) (*workbook, error) {
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	// With equal limits nothing goes to temporary files, so there is nothing to close.
	limits := excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped}
	file, err := excelize.OpenReader(bytes.NewReader(data), limits)
	if err != nil {
		return nil, unreadableError(err)
	}
	book := &workbook{File: file, checked: map[string]bool{}}
	if _, ok := book.Pkg.Load(sharedStringsPart); ok {
		var table struct {
			Items []struct{} `xml:"si"`
		}
		if err := book.decodePart(sharedStringsPart, &table); err != nil {
			return nil, damagedError(err)
		}
		book.sharedStrings = len(table.Items)
	}
	return book, nil
}

func (b *workbook) openPart(name string) (*xml.Decoder, error) {
	stored, _ := b.Pkg.Load(name)
	content, _ := stored.([]byte)
	if len(content) == 0 {
		return nil, fmt.Errorf("part %s is missing or empty", text.Quote(name))
	}
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = b.CharsetReader
	return decoder, nil
}

func (b *workbook) decodePart(name string, into any) error {
	decoder, err := b.openPart(name)
	if err != nil {
		return err
	}
	err = decoder.Decode(into)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF // callers treat io.EOF as the end of a table
	}
	if err != nil {
		return fmt.Errorf("part %s: %w", text.Quote(name), err)
	}
	return nil
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// resolveRelationship returns the name of the part that the first wanted relationship of the part
// source points to. An empty source means the archive itself.
func (b *workbook) resolveRelationship(
	source string, wanted func(relationship) bool,
) (string, error) {
	dir, file := path.Split(source)
	name := dir + "_rels/" + file + ".rels"
	var list struct{ Relationship []relationship }
	if err := b.decodePart(name, &list); err != nil {
		return "", err
	}
	for _, r := range list.Relationship {
		if !wanted(r) {
			continue
		}
		target := strings.ReplaceAll(r.Target, `\`, "/")
		if !path.IsAbs(target) {
			target = dir + target
		}
		return strings.TrimPrefix(path.Clean(target), "/"), nil
	}
	return "", fmt.Errorf("part %s lacks an entry", text.Quote(name))
}

func (b *workbook) openSheetPart(sheet string) (*xml.Decoder, error) {
	var id string
	for _, s := range b.WorkBook.Sheets.Sheet {
		if s.Name == sheet {
			id = s.ID
		}
	}
	main, err := b.resolveRelationship("", func(r relationship) bool {
		return strings.HasSuffix(r.Type, "/officeDocument")
	})
	if err != nil {
		return nil, err
	}
	part, err := b.resolveRelationship(main, func(r relationship) bool { return r.ID == id })
	if err != nil {
		return nil, err
	}
	return b.openPart(part)
}

// checkSheet returns an error unless excelize can read all of a sheet.
func (b *workbook) checkSheet(sheet string) error {
	if b.checked[sheet] {
		return nil
	}
	decoder, err := b.openSheetPart(sheet)
	if err == nil {
		err = (&sheetChecker{decoder: decoder, sharedStrings: b.sharedStrings}).run()
	}
	if err != nil {
		return damagedError(fmt.Errorf("sheet %s: %w", text.Quote(sheet), err))
	}
	b.checked[sheet] = true
	return nil
}
