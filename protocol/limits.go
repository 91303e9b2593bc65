package protocol

import "strings"

// Limits that keep every message within the size that NATS accepts.
const (
	// MaxMessageSize is the default max_payload of NATS.
	MaxMessageSize = 1 << 20
	// PageSize bounds the total size of the list items in one message. An item that
	// is larger is sent alone.
	PageSize = MaxMessageSize / 2
	// MaxSurveySize bounds the largest such item, a survey, and leaves room for its job.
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

// SizeOf returns the size in bytes of the message with body v.
func SizeOf[T any](v *T) int { return len(Encode(v)) }

// Shorten truncates text to at most the given number of bytes, without splitting a character.
func Shorten(text string, bytes int) string {
	return strings.ToValidUTF8(text[:min(len(text), bytes)], "")
}
