# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 96
U: 12
K: 4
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
  - {qam: 4, condition: nlos, snr_db: 0, rho: [2.728, 1.203, 1.035, 2.494], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.394}
  - {qam: 4, condition: nlos, snr_db: 2, rho: [2.654, 1.36, 1.025, 2.785], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.277}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [2.654, 1.36, 1.025, 2.785], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.277}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [1.229, 1.247, 1.285, 1.202], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.291}
  - {qam: 16, condition: nlos, snr_db: 4, rho: [1.727, 1.172, 0.968, 1.8], beta: [0.9121, 0.9624, 1.0276, 0.9964], alpha_scale: 0.937}
  - {qam: 16, condition: nlos, snr_db: 8, rho: [1.836, 1.229, 1.15, 2.567], beta: [0.9548, 0.9648, 1.0125, 0.997], alpha_scale: 0.769}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [1.994, 1.209, 1.244, 3.344], beta: [1.0027, 0.943, 0.9681, 1.0127], alpha_scale: 0.553}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [1.872, 1.22, 1.237, 2.787], beta: [1.0125, 0.921, 0.9617, 1.0361], alpha_scale: 0.537}
  - {qam: 64, condition: nlos, snr_db: 9, rho: [1.508, 1.024, 0.948, 1.555], beta: [0.9859, 0.9674, 1.0149, 0.9969], alpha_scale: 0.853}
  - {qam: 64, condition: nlos, snr_db: 13, rho: [2.043, 1.246, 1.057, 2.087], beta: [0.9903, 0.9749, 1.0049, 1.0012], alpha_scale: 0.792}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [2.384, 1.255, 1.297, 2.832], beta: [0.9932, 0.968, 1.0149, 1.0085], alpha_scale: 0.604}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [2.293, 1.214, 1.435, 2.476], beta: [0.9995, 0.9739, 1.0349, 1.004], alpha_scale: 0.473}
  - {qam: 256, condition: nlos, snr_db: 14, rho: [1.167, 0.994, 0.954, 1.37], beta: [0.992, 0.9934, 1.0048, 0.9987], alpha_scale: 0.821}
  - {qam: 256, condition: nlos, snr_db: 18, rho: [1.815, 1.184, 0.979, 1.943], beta: [1.0001, 0.988, 1.0016, 0.9989], alpha_scale: 0.821}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [2.657, 1.136, 1.262, 2.411], beta: [0.9919, 1.0024, 1.0012, 1.0019], alpha_scale: 0.682}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [2.445, 1.061, 1.472, 2.62], beta: [0.9943, 1.0067, 0.9974, 1.0041], alpha_scale: 0.528}
