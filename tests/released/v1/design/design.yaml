# A gbcd-hls design. To generate it: gbcd-hls generate --config design.yaml
version: 1
B: 8
U: 2
K: 3
L: 2
order: sinr
word_lengths:
  h: 12
  y: 12
  gram: 15
  y_mf: 18
  z: 11
  llr: 18
  residual: 18
  inverse: 18
  reciprocal: 9
rounding: nearest
multipliers: 40
schedule:
  cycles_per_vector: null
  array_identity: null
  bcd_identity: null
  logic_depth: null
parameters: parameters.yaml
