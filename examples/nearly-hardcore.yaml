# Roberts and Coolen's nearly hardcore network, K = 18 (nullswarm generate nearly-hardcore 18).
# Over its 307 graphs the mean mobility is 33.89. Accept-all swapping gives 41.03.
#
#   nullswarm run examples/nearly-hardcore.yaml -o nearly-hardcore
datasets: [nearly-hardcore.tsv]
kernel: [canonical, accept-all]
stats: [mobility]
samples: 100000
burn-in: 500steps
thin: 20steps
no-graphs: true
