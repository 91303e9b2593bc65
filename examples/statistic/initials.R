# What share of the arcs join nodes whose names start with the same letter?
# Any other table of node attributes can be matched by name in the same way.
#
#   nullswarm run GRAPH -o results --program initials='Rscript examples/statistic/initials.R'

input <- file("stdin", "r")
header <- readLines(input, 2)
initial <- substr(strsplit(header[2], "\t", fixed = TRUE)[[1]], 1, 1)
repeat {
  line <- readLines(input, 1)
  if (length(line) == 0) break
  numbers <- scan(text = line, quiet = TRUE)
  arcs <- matrix(numbers[-1] + 1, ncol = 2, byrow = TRUE) # R counts nodes from 1
  same <- mean(initial[arcs[, 1]] == initial[arcs[, 2]])
  cat(sprintf("%.0f same=%.17g\n", numbers[1], same))
  flush(stdout())
}
