// Package chain samples random graphs with fixed degrees, without bias.
//
// It implements the Markov chain of E. S. Roberts and A. C. C. Coolen,
// "Unbiased degree-preserving randomisation of directed binary networks":
// square swaps and triangle reversals, accepted with a probability that
// corrects for the number of moves a graph allows, its mobility.
//
// Make a [Graph], start a [Chain] on it with [New], and alternate [Chain.Run]
// with [Chain.Graph]. A [Measure] makes some graphs likelier than others.
//
// A chain is a function of its graph and [Options]. The processor, the data
// structures, and where runs are cut or checkpoints taken do not change it.
package chain
