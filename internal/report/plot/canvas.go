// Package plot draws figures as SVG that needs no style sheet, so that the same
// text serves inside a page and as a file.
package plot

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"html/template"
	"math"
	"strconv"
	"unicode/utf8"
)

const (
	figureWidth = 960 // pixels
	fontSize    = 12
	// letterWidth allows for the widest of the usual sans-serif fonts.
	letterWidth = 0.58 * fontSize
)

// An anchor is the part of a text that lies at its position.
type anchor string

const (
	start  anchor = "start"
	middle anchor = "middle"
	end    anchor = "end"
)

// A Point is a position, in data or on a canvas.
type Point struct{ X, Y float64 }

// A canvas collects SVG elements. All text must pass through escape before it is added.
type canvas struct{ body bytes.Buffer }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(&c.body, format, args...) }

func escape(text string) string {
	var escaped bytes.Buffer
	_ = xml.EscapeText(&escaped, []byte(text)) // a Buffer does not fail
	return escaped.String()
}

// svg returns the finished image. A screen reader reads out the description in its place.
func (c *canvas) svg(width, height float64, description string) template.HTML {
	const format = `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f"` +
		` viewBox="0 0 %.0[1]f %.0[2]f" role="img" aria-label="%s"` +
		` font-family="Helvetica,Arial,sans-serif" font-size="%d" fill="%s">%s</svg>`
	image := fmt.Sprintf(format, width, height, escape(description), fontSize, Ink, &c.body)
	return template.HTML(image)
}

func (c *canvas) text(x, y float64, a anchor, colour Colour, text string) {
	c.printf(`<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>`,
		x, y, a, colour, escape(text))
}

func (c *canvas) title(x, y float64, text string) {
	c.printf(`<text x="%.1f" y="%.1f" font-weight="bold">%s</text>`, x, y, escape(text))
}

// verticalText draws text that reads from the bottom up, centred on a point.
func (c *canvas) verticalText(x, y float64, text string) {
	c.printf(`<text transform="translate(%.1f %.1f) rotate(-90)"`+
		` text-anchor="middle" fill="%s">%s</text>`, x, y, muted, escape(text))
}

func (c *canvas) rect(x, y, width, height float64, fill Colour) {
	c.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`,
		x, y, width, height, fill)
}

func (c *canvas) line(x1, y1, x2, y2 float64, colour Colour) {
	c.printf(`<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`, x1, y1, x2, y2, colour)
}

// polyline draws a line through the points. attributes is not escaped, so it must not contain a
// user's text.
func (c *canvas) polyline(points []Point, colour Colour, attributes string) {
	c.body.WriteString(`<polyline points="`)
	for _, p := range points {
		pair := append(strconv.AppendFloat(c.body.AvailableBuffer(), p.X, 'f', 1, 64), ',')
		c.body.Write(append(strconv.AppendFloat(pair, p.Y, 'f', 1, 64), ' '))
	}
	c.printf(`" stroke="%s" stroke-linejoin="round" %s/>`, colour, attributes)
}

func (c *canvas) dot(p Point, radius float64, colour Colour) {
	c.printf(`<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s"/>`, p.X, p.Y, radius, colour)
}

func textWidth(text string) float64 { return letterWidth * float64(utf8.RuneCountInString(text)) }

// truncate shortens text to fit a width. It cuts out the middle, because names tend to differ at
// their ends.
func truncate(text string, width float64) string {
	letters := []rune(text)
	room := max(int(width/letterWidth), 3)
	if len(letters) <= room {
		return text
	}
	return string(letters[:room/2]) + "…" + string(letters[len(letters)-(room-1)/2:])
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
