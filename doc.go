// Package nullswarm tests a network against random networks with the same degrees.
//
// [Run] draws the random networks of a [Study], on this machine or on a cluster, and keeps
// them in a results folder. [Open] reads such a folder. A [Statistic] is a measure of your
// own, and [Work] runs a cluster's worker that has it. Package network reads, builds and
// writes the networks themselves.
//
// The samples depend only on the network, the settings and the seed. They are the same as
// those of the nullswarm command, which is a caller of this package.
package nullswarm
