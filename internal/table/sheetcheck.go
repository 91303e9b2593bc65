package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/nullswarm/nullswarm/internal/text"
)

// A sheetChecker walks the XML of one sheet, and finds what excelize would skip or misplace.
type sheetChecker struct {
	decoder        *xml.Decoder
	sharedStrings  int
	row, column    int  // position of the most recent row and cell
	isSharedString bool // whether the current cell's value is the index of a shared string
}

func (c *sheetChecker) run() error {
	hasData, ended := false, false
	for {
		token, err := c.decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && hasData:
			return nil
		case errors.Is(err, io.EOF):
			return errors.New("it has no content")
		case err != nil:
			return err
		}
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "sheetData" {
			ended = true
		}
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		switch name := start.Name.Local; {
		case name == "sheetData" && ended:
			err = errors.New("it has two lists of rows")
		case name == "sheetData", name == "chartsheet", name == "dialogsheet":
			hasData = true
		case ended: // drawings and extensions use the names below for other things
		case name == "row":
			err = c.startRow(start)
		case name == "c":
			err = c.startCell(start)
		case name == "v" && c.isSharedString:
			err = c.checkSharedString(start)
		}
		if err != nil {
			return err
		}
	}
}

func attribute(e xml.StartElement, name string) (value string, found bool) {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value, true
		}
	}
	return "", false
}

// startRow rejects a row that is out of order, which excelize would join to the previous row.
func (c *sheetChecker) startRow(e xml.StartElement) error {
	row := c.row + 1
	if number, found := attribute(e, "r"); found {
		var err error
		row, err = strconv.Atoi(number)
		if err != nil || row <= c.row {
			return fmt.Errorf("row %s follows row %d", text.Quote(number), c.row)
		}
	}
	c.row = row
	c.column = 0
	return nil
}

// startCell rejects a cell that excelize would move to another column, or leave empty.
func (c *sheetChecker) startCell(e xml.StartElement) error {
	column := c.column + 1
	if place, _ := attribute(e, "r"); place != "" {
		var err error
		column, _, err = excelize.CellNameToCoordinates(place)
		if err != nil || column <= c.column {
			return fmt.Errorf("cell %s is out of place in row %d", text.Quote(place), c.row)
		}
	}
	if style, found := attribute(e, "s"); found {
		if _, err := strconv.Atoi(style); err != nil {
			return fmt.Errorf("a cell in row %d has the style %s", c.row, text.Quote(style))
		}
	}
	kind, _ := attribute(e, "t")
	c.column = column
	c.isSharedString = kind == "s"
	return nil
}

func (c *sheetChecker) checkSharedString(e xml.StartElement) error {
	var value string
	if err := c.decoder.DecodeElement(&value, &e); err != nil || value == "" {
		return err
	}
	index, err := strconv.Atoi(strings.TrimSpace(value))
	if err != nil || index < 0 || index >= c.sharedStrings {
		return fmt.Errorf("a cell in row %d refers to shared string %s, and the workbook has %d",
			c.row, text.Quote(value), c.sharedStrings)
	}
	return nil
}
