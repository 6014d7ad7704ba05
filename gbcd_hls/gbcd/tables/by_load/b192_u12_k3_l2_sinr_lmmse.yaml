# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 192
U: 12
K: 3
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: panel, B: 192, U: 12, separation: 0.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.749, 1.337, 2.643], beta: [1.0, 1.0, 1.0], alpha_scale: 1.415}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.645, 1.186, 2.116], beta: [1.0, 1.0, 1.0], alpha_scale: 1.555}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.113, 1.098, 1.467], beta: [1.0, 1.0, 1.0], alpha_scale: 1.014}
  - {qam: 16, condition: nlos, snr_db: 1, rho: [1.704, 1.086, 2.255], beta: [0.9542, 0.9683, 1.0113], alpha_scale: 0.954}
  - {qam: 16, condition: nlos, snr_db: 5, rho: [1.922, 1.27, 3.062], beta: [0.9758, 0.9678, 0.9994], alpha_scale: 0.798}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [2.189, 1.335, 3.115], beta: [0.964, 0.9937, 1.0187], alpha_scale: 0.691}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.443, 2.585, 1.677], beta: [0.898, 1.0316, 1.0321], alpha_scale: 0.557}
  - {qam: 64, condition: nlos, snr_db: 6, rho: [1.415, 1.028, 2.015], beta: [0.9753, 0.9963, 1.0018], alpha_scale: 0.875}
  - {qam: 64, condition: nlos, snr_db: 10, rho: [2.244, 1.183, 2.792], beta: [0.9906, 0.9882, 1.0007], alpha_scale: 0.806}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [1.889, 1.475, 3.439], beta: [0.9964, 0.9939, 1.0019], alpha_scale: 0.678}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [1.889, 1.475, 3.439], beta: [0.9964, 0.9939, 1.0019], alpha_scale: 0.678}
  - {qam: 256, condition: nlos, snr_db: 11, rho: [1.357, 0.976, 1.64], beta: [0.9932, 0.9979, 1.0006], alpha_scale: 0.857}
  - {qam: 256, condition: nlos, snr_db: 15, rho: [2.001, 1.111, 2.468], beta: [0.9979, 0.9962, 1.001], alpha_scale: 0.841}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [2.107, 1.418, 2.865], beta: [0.9962, 1.0008, 1.0037], alpha_scale: 0.716}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [2.137, 1.486, 2.725], beta: [0.9974, 0.9987, 1.006], alpha_scale: 0.622}
