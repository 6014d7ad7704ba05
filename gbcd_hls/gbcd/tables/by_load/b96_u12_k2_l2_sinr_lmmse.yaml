# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 96
U: 12
K: 2
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: panel, B: 96, U: 12, separation: 0.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.742, 2.318], beta: [1.0, 1.0], alpha_scale: 1.361}
  - {qam: 4, condition: nlos, snr_db: 2, rho: [1.942, 2.679], beta: [1.0, 1.0], alpha_scale: 1.277}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [1.959, 1.745], beta: [1.0, 1.0], alpha_scale: 1.21}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [1.668, 1.463], beta: [1.0, 1.0], alpha_scale: 1.268}
  - {qam: 16, condition: nlos, snr_db: 4, rho: [1.329, 1.747], beta: [0.9007, 1.0101], alpha_scale: 0.932}
  - {qam: 16, condition: nlos, snr_db: 8, rho: [1.771, 2.489], beta: [0.9421, 0.9989], alpha_scale: 0.776}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [1.9, 3.557], beta: [0.9635, 1.0151], alpha_scale: 0.557}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [1.9, 3.557], beta: [0.9635, 1.0151], alpha_scale: 0.557}
  - {qam: 64, condition: nlos, snr_db: 9, rho: [1.143, 1.51], beta: [0.9688, 1.0021], alpha_scale: 0.853}
  - {qam: 64, condition: nlos, snr_db: 13, rho: [1.711, 2.12], beta: [0.9837, 0.9983], alpha_scale: 0.811}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [1.991, 3.013], beta: [0.987, 1.0021], alpha_scale: 0.621}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [2.121, 3.333], beta: [0.9985, 1.0032], alpha_scale: 0.468}
  - {qam: 256, condition: nlos, snr_db: 14, rho: [1.051, 1.355], beta: [0.9901, 1.0002], alpha_scale: 0.828}
  - {qam: 256, condition: nlos, snr_db: 18, rho: [1.512, 1.927], beta: [0.9952, 0.9991], alpha_scale: 0.845}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [2.414, 2.092], beta: [0.9939, 1.0023], alpha_scale: 0.702}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [2.365, 2.029], beta: [0.9975, 1.0077], alpha_scale: 0.604}
