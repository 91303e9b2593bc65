# Roberts and Coolen's split flow network, K = 25 (nullswarm generate split-flow 25).
# Over its 601 graphs the mean mobility is 47.92. Accept-all swapping gives 58.52.
#
#   nullswarm run examples/split-flow.yaml -o split-flow
datasets: [split-flow.tsv]
kernel: [canonical, accept-all]
stats: [mobility]
samples: 100000
burn-in: 500steps
thin: 20steps
no-graphs: true
