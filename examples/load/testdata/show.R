# Print what load.R loads, as the lines that load_test.go expects.
#
#   Rscript testdata/show.R SAMPLES.tsv DRAWS.tsv GRAPHS

source("load.R")
paths <- commandArgs(trailingOnly = TRUE)

hex <- function(bytes) paste(bytes, collapse = "")
encode <- function(field) if (is.na(field)) "missing" else hex(charToRaw(as.character(field)))
show <- function(...) writeLines(do.call(paste, lapply(list(...), sapply, encode)))

with(read_samples(paths[1]), show("row", sample, source, target))

draws <- read_draws(paths[2])
for (name in names(draws)[-(1:3)]) {
  show("rounded", draws$sample, name, sprintf("%.9e", as.double(draws[[name]])))
}

graphs <- read_graphs(paths[3])
for (i in seq_along(graphs)) {
  graph <- graphs[[i]]
  side <- igraph::vertex_attr(graph, "bipartite")
  show("graph", i - 1, if (igraph::is_directed(graph)) "directed" else "undirected")
  show("node", i - 1, if (is.null(side)) 0 else side, igraph::vertex_attr(graph, "name"))
  ends <- igraph::as_edgelist(graph)
  show("arc", i - 1, ends[, 1], ends[, 2])
}
