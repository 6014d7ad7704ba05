# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 48
U: 12
K: 3
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: panel, B: 48, U: 12, separation: 0.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 1, rho: [2.457, 0.977, 1.595], beta: [1.0, 1.0, 1.0], alpha_scale: 1.649}
  - {qam: 4, condition: nlos, snr_db: 5, rho: [1.978, 1.065, 2.59], beta: [1.0, 1.0, 1.0], alpha_scale: 1.269}
  - {qam: 4, condition: nlos, snr_db: 9, rho: [1.886, 1.046, 2.078], beta: [1.0, 1.0, 1.0], alpha_scale: 1.123}
  - {qam: 4, condition: nlos, snr_db: 13, rho: [2.289, 1.083, 1.423], beta: [1.0, 1.0, 1.0], alpha_scale: 1.216}
  - {qam: 16, condition: nlos, snr_db: 7, rho: [1.414, 0.955, 1.389], beta: [0.8986, 0.9899, 1.0152], alpha_scale: 0.956}
  - {qam: 16, condition: nlos, snr_db: 11, rho: [1.897, 1.006, 1.745], beta: [0.9397, 0.9685, 1.0193], alpha_scale: 0.824}
  - {qam: 16, condition: nlos, snr_db: 15, rho: [2.222, 1.069, 1.99], beta: [0.9711, 0.9619, 1.0225], alpha_scale: 0.591}
  - {qam: 16, condition: nlos, snr_db: 19, rho: [2.331, 1.056, 1.961], beta: [0.9755, 0.9622, 0.9891], alpha_scale: 0.428}
  - {qam: 64, condition: nlos, snr_db: 12, rho: [1.193, 0.915, 1.248], beta: [0.9622, 0.9929, 1.0075], alpha_scale: 0.824}
  - {qam: 64, condition: nlos, snr_db: 16, rho: [1.707, 0.907, 1.538], beta: [0.9831, 0.9883, 1.0062], alpha_scale: 0.813}
  - {qam: 64, condition: nlos, snr_db: 20, rho: [2.346, 1.017, 1.726], beta: [0.9914, 0.985, 1.0048], alpha_scale: 0.656}
  - {qam: 64, condition: nlos, snr_db: 24, rho: [2.178, 1.142, 1.862], beta: [0.9899, 0.9938, 0.998], alpha_scale: 0.468}
  - {qam: 256, condition: nlos, snr_db: 17, rho: [1.106, 0.9, 1.176], beta: [0.9874, 0.9957, 1.0032], alpha_scale: 0.773}
  - {qam: 256, condition: nlos, snr_db: 21, rho: [1.454, 0.888, 1.416], beta: [0.9953, 0.9958, 1.0011], alpha_scale: 0.814}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [2.064, 0.983, 1.615], beta: [0.9986, 0.9956, 1.0021], alpha_scale: 0.744}
