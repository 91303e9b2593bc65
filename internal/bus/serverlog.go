package bus

import (
	"fmt"
	"log/slog"
	"sync/atomic"
)

// serverLog passes on the server's log. Its lines hold text from strangers, such
// as the name in a failed login, so nothing may be decided from them. Only a call
// of Fatalf counts, which is how the server tells of a failed start.
type serverLog struct {
	log   *slog.Logger
	fatal atomic.Pointer[error]
}

func (l *serverLog) Tracef(string, ...any)           {}
func (l *serverLog) Debugf(string, ...any)           {}
func (l *serverLog) Noticef(format string, v ...any) { l.log.Debug(fmt.Sprintf(format, v...)) }
func (l *serverLog) Warnf(format string, v ...any)   { l.log.Warn(fmt.Sprintf(format, v...)) }
func (l *serverLog) Errorf(format string, v ...any)  { l.log.Warn(fmt.Sprintf(format, v...)) }

func (l *serverLog) Fatalf(format string, v ...any) {
	l.Errorf(format, v...)
	err := fmt.Errorf("NATS: %s", fmt.Sprintf(format, v...))
	l.fatal.CompareAndSwap(nil, &err)
}

func (l *serverLog) fatalError() error {
	if err := l.fatal.Load(); err != nil {
		return *err
	}
	return nil
}
