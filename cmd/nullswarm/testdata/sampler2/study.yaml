datasets:
  - {file: network.tsv, name: parts}
  - {file: mutual.tsv, name: layers, keep-mutual: true}
