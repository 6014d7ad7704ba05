# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 48
U: 12
K: 2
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
  - {qam: 4, condition: nlos, snr_db: 1, rho: [1.874, 1.567], beta: [1.0, 1.0], alpha_scale: 1.588}
  - {qam: 4, condition: nlos, snr_db: 5, rho: [1.804, 2.355], beta: [1.0, 1.0], alpha_scale: 1.262}
  - {qam: 4, condition: nlos, snr_db: 9, rho: [1.748, 2.115], beta: [1.0, 1.0], alpha_scale: 1.131}
  - {qam: 4, condition: nlos, snr_db: 13, rho: [1.372, 1.7], beta: [1.0, 1.0], alpha_scale: 1.206}
  - {qam: 16, condition: nlos, snr_db: 7, rho: [1.229, 1.408], beta: [0.8825, 1.0153], alpha_scale: 0.946}
  - {qam: 16, condition: nlos, snr_db: 11, rho: [1.752, 1.648], beta: [0.9283, 1.0171], alpha_scale: 0.837}
  - {qam: 16, condition: nlos, snr_db: 15, rho: [1.965, 1.97], beta: [0.96, 1.0162], alpha_scale: 0.619}
  - {qam: 16, condition: nlos, snr_db: 19, rho: [2.168, 2.036], beta: [0.9714, 0.9805], alpha_scale: 0.511}
  - {qam: 64, condition: nlos, snr_db: 12, rho: [1.068, 1.215], beta: [0.9552, 1.0052], alpha_scale: 0.826}
  - {qam: 64, condition: nlos, snr_db: 16, rho: [1.418, 1.473], beta: [0.9729, 1.0082], alpha_scale: 0.836}
  - {qam: 64, condition: nlos, snr_db: 20, rho: [2.001, 1.686], beta: [0.9876, 1.003], alpha_scale: 0.683}
  - {qam: 64, condition: nlos, snr_db: 24, rho: [2.155, 1.603], beta: [0.9894, 0.9997], alpha_scale: 0.487}
  - {qam: 256, condition: nlos, snr_db: 17, rho: [1.026, 1.105], beta: [0.9844, 1.0023], alpha_scale: 0.777}
  - {qam: 256, condition: nlos, snr_db: 21, rho: [1.252, 1.328], beta: [0.9923, 1.001], alpha_scale: 0.834}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.816, 1.672], beta: [0.9974, 1.001], alpha_scale: 0.768}
