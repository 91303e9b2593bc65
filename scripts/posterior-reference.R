#!/usr/bin/env Rscript
# Writes the test data of internal/infer: chains, and their diagnostics from R's posterior package.
#
#   Rscript scripts/posterior-reference.R > internal/infer/testdata/posterior.tsv

set.seed(1)

autoregressive <- function(length, chains, correlation) {
  noise <- matrix(rnorm(length * chains), length)
  round(apply(noise, 2, stats::filter, filter = correlation, method = "recursive"), 3)
}

cases <- list(
  independent = autoregressive(62, 16, 0),
  odd_length = autoregressive(63, 4, 0.3),
  one_chain = autoregressive(301, 1, 0.6),
  slow = autoregressive(600, 2, 0.99),
  antithetic = autoregressive(100, 4, -0.8),
  shifted = autoregressive(300, 3, 0.2) + rep(c(0, 0, 2), each = 300),
  scaled = autoregressive(80, 3, 0) * rep(c(1, 1, 4), each = 80),
  drifting = autoregressive(12, 16, 0) + 1:12,
  counts = round(autoregressive(61, 8, 0.5)),
  large_counts = round(3 * autoregressive(40, 4, 0.2)) + 1e12,
  two_valued = 1 * (autoregressive(50, 6, 0.4) > 0.3),
  rare = matrix(rpois(600, 0.02), 100),
  length_4 = autoregressive(4, 8, 0),
  length_7 = autoregressive(7, 8, 0),
  length_13 = autoregressive(13, 8, 0.7)
)

release <- packageVersion("posterior")
cat(sprintf("# Made by scripts/posterior-reference.R with posterior %s.\n", release))
cat("# name, chains, R-hat, bulk ESS, tail ESS, then the draws chain after chain\n")
for (name in names(cases)) {
  text <- sprintf("%.15g", cases[[name]])
  draws <- matrix(as.numeric(text), ncol = ncol(cases[[name]]))
  figures <- suppressWarnings(
    c(posterior::rhat(draws), posterior::ess_bulk(draws), posterior::ess_tail(draws))
  )
  figures <- ifelse(is.na(figures), "NaN", sprintf("%.15g", figures))
  writeLines(paste(c(name, ncol(draws), figures, text), collapse = "\t"))
}
