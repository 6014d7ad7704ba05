# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 12
U: 12
K: 3
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: umi-nlos, B: 12, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 7, rho: [2.427, 0.931, 1.908], beta: [1.0, 1.0, 1.0], alpha_scale: 1.557}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [2.028, 0.989, 2.263], beta: [1.0, 1.0, 1.0], alpha_scale: 1.16}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [1.798, 0.957, 2.567], beta: [1.0, 1.0, 1.0], alpha_scale: 0.949}
  - {qam: 4, condition: nlos, snr_db: 19, rho: [1.529, 0.991, 1.536], beta: [1.0, 1.0, 1.0], alpha_scale: 0.893}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.458, 0.881, 1.532], beta: [0.9096, 0.9648, 1.0202], alpha_scale: 0.906}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [1.851, 0.954, 1.828], beta: [0.9403, 0.9433, 1.0233], alpha_scale: 0.744}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [2.166, 1.044, 1.917], beta: [0.9587, 0.9285, 1.0137], alpha_scale: 0.513}
  - {qam: 16, condition: nlos, snr_db: 25, rho: [2.135, 0.783, 2.006], beta: [0.9657, 0.9077, 1.0203], alpha_scale: 0.354}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [1.139, 0.537, 1.258], beta: [0.9738, 0.9551, 1.0136], alpha_scale: 0.76}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [1.616, 0.626, 1.637], beta: [0.983, 0.9613, 1.0113], alpha_scale: 0.733}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [1.91, 0.681, 1.754], beta: [0.9862, 0.9692, 1.0113], alpha_scale: 0.659}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [1.04, 0.315, 1.148], beta: [0.9858, 0.9776, 1.0071], alpha_scale: 0.681}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.137, 0.328, 1.204], beta: [0.9891, 0.9796, 1.0033], alpha_scale: 0.698}
