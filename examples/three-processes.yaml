# Roberts and Coolen's trace of mobility from step 0, under three processes:
# accept-all, unbiased uniform, and unbiased with the network's own degree correlations.
# Name a network to trace it in place of the one below:
#
#   nullswarm run examples/three-processes.yaml network.tsv -o trace
#
# The samples are the approach to equilibrium, so the run ends with status 3,
# not converged. The plot is in the report, and its points are in draws.tsv.
datasets: [go-imports.tsv]
kernel: [canonical, accept-all]
target: [uniform, correlated]
stats: [mobility, mobility_square, hamming]
chains: 4
samples: 800
burn-in: 0
thin: 0.1
no-graphs: true
