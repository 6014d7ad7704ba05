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
    channel: {name: panel, B: 12, U: 12, separation: 0.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.901, 0.991, 1.001], beta: [1.0, 1.0, 1.0], alpha_scale: 1.84}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [2.028, 0.962, 1.125], beta: [1.0, 1.0, 1.0], alpha_scale: 1.517}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [2.33, 0.966, 1.309], beta: [1.0, 1.0, 1.0], alpha_scale: 1.314}
  - {qam: 4, condition: nlos, snr_db: 19, rho: [2.477, 0.963, 1.326], beta: [1.0, 1.0, 1.0], alpha_scale: 1.193}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.162, 1.022, 0.951], beta: [0.8829, 0.9424, 1.0748], alpha_scale: 1.017}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [1.206, 0.991, 1.043], beta: [0.912, 0.9402, 1.0541], alpha_scale: 0.948}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [1.374, 0.937, 1.098], beta: [0.931, 0.9435, 1.0373], alpha_scale: 0.906}
  - {qam: 16, condition: nlos, snr_db: 25, rho: [1.65, 0.913, 1.161], beta: [0.943, 0.9505, 1.0271], alpha_scale: 0.854}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [0.366, 1.055, 0.948], beta: [0.9246, 0.9506, 1.0572], alpha_scale: 0.763}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [0.445, 1.001, 0.98], beta: [0.9483, 0.9643, 1.0312], alpha_scale: 0.761}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [1.172, 0.916, 1.043], beta: [0.976, 0.9654, 1.024], alpha_scale: 0.772}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [1.041, 1.008, 0.938], beta: [0.9823, 0.9591, 1.0329], alpha_scale: 0.639}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.02, 0.988, 0.979], beta: [0.9852, 0.9685, 1.0257], alpha_scale: 0.646}
