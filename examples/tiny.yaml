# A detector for two antennas and two users, with short words, so that place and route takes only minutes.
B: 2
U: 2
K: 1
word_lengths: {h: 6, y: 6, gram: 8, y_mf: 9, z: 6, llr: 8, residual: 9, inverse: 8, reciprocal: 4}
multipliers: 32
schedule: {cycles_per_vector: 12}
