# Load samples and draws into R. A table of arcs has no isolated nodes; GraphML keeps them.
#
#   nullswarm export results > samples.tsv
#   nullswarm export results --format graphml -o graphs
#   Rscript load.R samples.tsv results/draws.tsv graphs

# By default 007 and 1e5 would become numbers, and NA a missing value.
read_samples <- function(path) {
  read.delim(
    path,
    colClasses = c("integer", "character", "character"),
    na.strings = character(),
    encoding = "UTF-8"
  )
}

read_draws <- function(path) read.delim(path, check.names = FALSE)

# Returns a list of igraph graphs, in the order of the samples.
read_graphs <- function(folder) {
  files <- list.files(folder, "\\.graphml$", full.names = TRUE)
  lapply(files, igraph::read_graph, format = "graphml")
}

if (sys.nframe() == 0) { # run as a script, not by source()
  paths <- commandArgs(trailingOnly = TRUE)
  print(head(read_samples(paths[1])))
  print(aggregate(mobility ~ job, read_draws(paths[2]), mean))
  print(table(components = sapply(read_graphs(paths[3]), igraph::count_components)))
}
