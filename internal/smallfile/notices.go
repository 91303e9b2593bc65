package smallfile

import (
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/text"
)

// encodingGuessed does not suggest --encoding, which applies only to networks.
var encodingGuessed = notice.Define("auxiliary-encoding-guessed", notice.Warning,
	"Read {bytes} as Windows-1252, since the text is not UTF-8; if names look wrong, "+
		"save the file as UTF-8.")

// encodingNotices returns a notice if r has had to guess the encoding.
func encodingNotices(r *text.Reader) []notice.Notice {
	guessed := r.GuessedBytes()
	if guessed.Count == 0 {
		return nil
	}
	return []notice.Notice{encodingGuessed.With(guessed.Of("byte"))}
}
