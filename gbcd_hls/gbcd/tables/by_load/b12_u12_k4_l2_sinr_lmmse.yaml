# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 12
U: 12
K: 4
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: umi-nlos, B: 12, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 7, rho: [2.479, 1.35, 0.872, 1.946], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.566}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [2.121, 1.139, 0.974, 2.332], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.173}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [1.98, 1.01, 1.022, 2.121], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 0.967}
  - {qam: 4, condition: nlos, snr_db: 19, rho: [1.55, 1.039, 1.051, 1.388], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 0.91}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.374, 1.048, 0.956, 1.561], beta: [0.9362, 0.9142, 1.0272, 1.0125], alpha_scale: 0.909}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [1.814, 0.823, 1.203, 1.952], beta: [0.9524, 0.8846, 1.0087, 1.0177], alpha_scale: 0.726}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [2.115, 0.773, 1.352, 2.05], beta: [0.9728, 0.8664, 0.998, 1.0216], alpha_scale: 0.507}
  - {qam: 16, condition: nlos, snr_db: 25, rho: [2.159, 0.75, 1.24, 1.832], beta: [0.9667, 0.9016, 0.9824, 1.0204], alpha_scale: 0.344}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [1.163, 0.54, 0.934, 1.248], beta: [0.9788, 0.9097, 1.0269, 1.0068], alpha_scale: 0.752}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [1.664, 0.555, 0.979, 1.549], beta: [0.9804, 0.9377, 1.0088, 1.0084], alpha_scale: 0.723}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [1.962, 0.672, 1.054, 1.608], beta: [0.9856, 0.9633, 0.9999, 1.0091], alpha_scale: 0.648}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [1.027, 1.093, 0.903, 1.104], beta: [0.9914, 0.9285, 1.0369, 1.0057], alpha_scale: 0.683}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.16, 0.953, 0.945, 1.213], beta: [0.9926, 0.9445, 1.0294, 1.002], alpha_scale: 0.696}
