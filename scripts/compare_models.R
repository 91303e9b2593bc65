#!/usr/bin/env Rscript
# Compares the two-mode null model with vegan's, and the undirected one with igraph's:
#
#   Rscript scripts/compare_models.R BINARY INCIDENCE.csv UNDIRECTED.gml
#
# The table has named species in rows and named sites in columns.
# Exit status 1 means a disagreement.

samples <- 20000
batches <- 100
limit <- 3.5 # standard errors; six comparisons of equal models pass 99.6% of the time

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) != 3) stop("usage: compare_models.R BINARY INCIDENCE.csv UNDIRECTED.gml")
set.seed(1)

run_nullswarm <- function(file) {
  results <- tempfile()
  flags <- c(
    "run", file, "-o", results, "--samples", samples, "--seed", 1, "--no-graphs", "--quiet"
  )
  status <- system2(arguments[1], shQuote(flags), stdout = FALSE)
  if (status != 0) stop("nullswarm ended with status ", status, " on ", file)
  summary <- read.delim(file.path(results, "summary.tsv"))
  list(
    observed = setNames(summary$observed, summary$statistic),
    draws = read.delim(file.path(results, "draws.tsv"))
  )
}

# Returns the difference of two means in standard errors. Batch means allow for autocorrelation.
distance <- function(ours, theirs) {
  variance <- function(x) var(colMeans(matrix(x, ncol = batches))) / batches
  (mean(ours) - mean(theirs)) / sqrt(variance(ours) + variance(theirs))
}

compare <- function(run, name, tool, observed, draws) {
  ours <- run$draws[[name]]
  z <- c(distance(ours, draws), distance((ours - mean(ours))^2, (draws - mean(draws))^2))
  same_observed <- isTRUE(all.equal(run$observed[[name]], observed, tolerance = 1e-12))
  agree <- same_observed && isTRUE(all(abs(z) < limit))
  cat(
    sprintf("%-4s %s, nullswarm and %s: ", if (agree) "ok" else "FAIL", name, tool),
    sprintf("observed %.10g and %.10g; ", run$observed[[name]], observed),
    sprintf("mean %.4f and %.4f (z %.2f); ", mean(ours), mean(draws), z[1]),
    sprintf("SD %.4f and %.4f (z %.2f)\n", sd(ours), sd(draws), z[2]),
    sep = ""
  )
  agree
}

compare_with_vegan <- function(file) {
  sites <- t(as.matrix(read.csv(file, row.names = 1)) != 0) * 1
  model <- vegan::nullmodel(sites, "curveball")
  nulls <- simulate(model, nsim = samples, burnin = 10000, thin = 500)
  measures <- list(
    c_score = function(m) vegan::nestedchecker(m)$C.score,
    nodf = function(m) vegan::nestednodf(m)$statistic[["NODF"]]
  )
  run <- run_nullswarm(file)
  sapply(names(measures), function(name) {
    compare(run, name, "vegan", measures[[name]](sites), apply(nulls, 3, measures[[name]]))
  })
}

compare_with_igraph <- function(file) {
  graph <- igraph::simplify(igraph::read_graph(file, "gml"))
  triangles <- function(g) sum(igraph::count_triangles(g)) / 3
  swaps <- igraph::keeping_degseq(niter = 30 * igraph::ecount(graph))
  draws <- vapply(seq_len(samples), function(i) triangles(igraph::rewire(graph, swaps)), 0)
  compare(run_nullswarm(file), "triangles", "igraph", triangles(graph), draws)
}

cat(sprintf(
  "vegan %s, igraph %s; %d samples each\n",
  packageVersion("vegan"), packageVersion("igraph"), samples
))
all_agree <- all(compare_with_vegan(arguments[2]), compare_with_igraph(arguments[3]))
quit(status = if (all_agree) 0 else 1)
