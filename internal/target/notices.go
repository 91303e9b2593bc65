package target

import "github.com/nullswarm/nullswarm/internal/notice"

// Notices about a table of odds, and about the file that it comes from.
var (
	classesBinned = notice.Define("classes-binned", notice.Info,
		"the {owner}'s {classes} degree classes of {end} are merged into {bins} bins, "+
			"{width:.2g} wide in ln(1+degree)")
	assortativeIsUniform = notice.Define("assortative-is-uniform", notice.Warning,
		"all sources have one out-degree or all targets one in-degree, "+
			"so an assortative target is uniform here")
	classesFarFromTable = notice.Define("classes-far-from-table", notice.Warning,
		"{far_sources} of {source_classes} source classes and {far_targets} of {target_classes} "+
			"target classes have none near them in the table, and take the density of the nearest")
	directionsAveraged = notice.Define("directions-averaged", notice.Info,
		"the network is undirected and the table is not: "+
			"the densities of both directions are averaged")
	densitiesCapped = notice.Define("densities-capped", notice.Warning,
		"scaled by {scale:.3g} to this network, "+
			"the table asks for a density above 1 in {capped} of {pairs} pairs of classes: "+
			"they are capped, so the target no longer tells them apart")
	tableHasLoops = notice.Define("table-has-loops", notice.Warning,
		"in {classes} of its classes, the table has more arcs than there are pairs of distinct "+
			"nodes: the excess of {arcs:.6g} is taken for self-loops and left out, "+
			"as only --loops free moves those")
	tableLacksArcs = notice.Define("table-lacks-arcs", notice.Warning,
		"The table has {arcs:.0f} arcs, where the degrees of its nodes call for {expected:.0f}; "+
			"unless you edited it so, check that it is complete.")
)
