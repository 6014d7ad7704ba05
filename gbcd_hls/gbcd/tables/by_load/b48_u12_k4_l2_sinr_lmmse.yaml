# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 48
U: 12
K: 4
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: panel, B: 48, U: 12, separation: 0.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 1, rho: [2.612, 1.317, 0.91, 1.708], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.641}
  - {qam: 4, condition: nlos, snr_db: 5, rho: [2.188, 1.32, 0.983, 2.583], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.279}
  - {qam: 4, condition: nlos, snr_db: 9, rho: [2.325, 1.225, 0.985, 2.073], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.147}
  - {qam: 4, condition: nlos, snr_db: 13, rho: [2.33, 1.096, 0.967, 1.7], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.28}
  - {qam: 16, condition: nlos, snr_db: 7, rho: [1.513, 1.062, 0.971, 1.39], beta: [0.9057, 0.9365, 1.031, 1.0106], alpha_scale: 0.962}
  - {qam: 16, condition: nlos, snr_db: 11, rho: [2.078, 1.146, 0.983, 1.814], beta: [0.9486, 0.9449, 1.0032, 1.014], alpha_scale: 0.811}
  - {qam: 16, condition: nlos, snr_db: 15, rho: [2.065, 1.154, 1.109, 1.957], beta: [0.9831, 0.947, 0.9871, 1.0292], alpha_scale: 0.578}
  - {qam: 16, condition: nlos, snr_db: 19, rho: [2.229, 1.162, 1.156, 1.758], beta: [0.9771, 0.9671, 0.984, 0.9966], alpha_scale: 0.466}
  - {qam: 64, condition: nlos, snr_db: 12, rho: [1.171, 1.001, 0.95, 1.216], beta: [0.9695, 0.9645, 1.0175, 1.0024], alpha_scale: 0.819}
  - {qam: 64, condition: nlos, snr_db: 16, rho: [1.695, 1.044, 0.955, 1.567], beta: [0.9885, 0.9674, 1.009, 1.004], alpha_scale: 0.803}
  - {qam: 64, condition: nlos, snr_db: 20, rho: [2.468, 1.032, 1.067, 1.728], beta: [0.9899, 0.9769, 1.005, 1.0068], alpha_scale: 0.672}
  - {qam: 64, condition: nlos, snr_db: 24, rho: [2.115, 1.093, 1.163, 2.021], beta: [0.9965, 0.9802, 0.9957, 0.998], alpha_scale: 0.464}
  - {qam: 256, condition: nlos, snr_db: 17, rho: [1.064, 0.975, 0.98, 1.116], beta: [0.996, 0.9688, 1.0128, 1.0028], alpha_scale: 0.773}
  - {qam: 256, condition: nlos, snr_db: 21, rho: [1.474, 1.041, 0.918, 1.421], beta: [0.9984, 0.9846, 1.005, 1.0013], alpha_scale: 0.81}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [2.149, 1.076, 1.012, 1.615], beta: [0.9993, 0.9876, 1.0036, 1.002], alpha_scale: 0.73}
