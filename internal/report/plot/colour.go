package plot

import (
	"fmt"
	"math"
)

// A Colour is 0xRRGGBB.
type Colour uint32

// The hues are those of Okabe and Ito, which colour-blind readers can tell apart.
const (
	Ink           Colour = 0x1c2430
	muted         Colour = 0x566070
	Grey          Colour = 0xaab2bd
	undefinedGrey Colour = 0xdcdcdc
	gridGrey      Colour = 0xe3e7ec
	shadeGrey     Colour = 0xf0f2f5
	white         Colour = 0xffffff
	Blue          Colour = 0x0072b2
	Vermillion    Colour = 0xd55e00
)

// Hues are the colours of successive series. Vermillion is reserved for what needs attention.
var Hues = [...]Colour{Blue, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, muted}

func (c Colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// tint mixes a share of the colour with white.
func (c Colour) tint(share float64) (mixed Colour) {
	for shift := 0; shift < 24; shift += 8 {
		mixed |= Colour(math.Round(255-share*float64(255-c>>shift&255))) << shift
	}
	return mixed
}

// diverging returns a colour on a scale from blue at −1 through white to vermillion at 1. NaN is
// grey.
func diverging(x float64) Colour {
	switch {
	case math.IsNaN(x):
		return undefinedGrey
	case x < 0:
		return Blue.tint(min(-x, 1))
	}
	return Vermillion.tint(min(x, 1))
}
