package protocol

import "strings"

// Limits that keep every message within what the bus carries.
const (
	// MaxMessageSize is the default max_payload of NATS.
	MaxMessageSize = 1 << 20
	// PageSize bounds the items of a list that travel in one message. An item that
	// is larger travels alone.
	PageSize = MaxMessageSize / 2
	// MaxSurveySize bounds the largest such item, and leaves room for its job.
	MaxSurveySize = MaxMessageSize - 16<<10
	// MaxReasonSize bounds the text of an error, which may quote input of any size.
	MaxReasonSize = 4096
)

// A Page counts the bytes of the items in one message. The zero value is empty.
type Page struct{ size int }

// Add counts an item of the given size. It reports false, and counts nothing, if
// the item must wait for the next message.
func (p *Page) Add(size int) bool {
	if p.size > 0 && p.size+size > PageSize {
		return false
	}
	p.size += size
	return true
}

// SizeOf returns the bytes that v takes in a message.
func SizeOf[T any](v *T) int { return len(Encode(v)) }

// Shorten cuts text to at most so many bytes, between characters.
func Shorten(text string, bytes int) string {
	return strings.ToValidUTF8(text[:min(len(text), bytes)], "")
}
