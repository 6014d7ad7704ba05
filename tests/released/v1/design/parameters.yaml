# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 8
U: 2
K: 3
L: 2
order: sinr
training:
  nlos:
    channel: {name: rayleigh, B: 8, U: 2}
    loss: codeword
    samples: 200
    epochs: 2
    seed: 0
sets:
  - {qam: 16, condition: nlos, snr_db: 4, rho: [0.483, 1.159, 2.897], beta: [0.8344, 0.9996, 1.0], alpha_scale: 1.031}
  - {qam: 16, condition: nlos, snr_db: 6, rho: [0.5, 1.119, 2.797], beta: [0.8491, 0.9982, 1.0], alpha_scale: 1.059}
