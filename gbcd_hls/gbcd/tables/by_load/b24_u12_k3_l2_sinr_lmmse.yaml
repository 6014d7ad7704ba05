# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 24
U: 12
K: 3
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: umi-nlos, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 4, rho: [2.08, 1.067, 2.521], beta: [1.0, 1.0, 1.0], alpha_scale: 1.522}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [2.184, 1.128, 3.002], beta: [1.0, 1.0, 1.0], alpha_scale: 1.321}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [2.154, 1.668, 3.527], beta: [1.0, 1.0, 1.0], alpha_scale: 1.327}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [1.105, 0.961, 1.659], beta: [1.0, 1.0, 1.0], alpha_scale: 1.355}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [1.964, 1.054, 2.053], beta: [0.9333, 0.9758, 1.0078], alpha_scale: 0.921}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [2.116, 1.32, 3.264], beta: [0.981, 0.9592, 1.0052], alpha_scale: 0.737}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [2.345, 1.427, 3.19], beta: [0.9702, 0.9692, 1.0013], alpha_scale: 0.563}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [1.401, 1.67, 2.234], beta: [1.0003, 1.0694, 0.9986], alpha_scale: 0.482}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [1.456, 0.996, 1.928], beta: [0.9722, 0.995, 1.0044], alpha_scale: 0.852}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [2.235, 1.116, 2.62], beta: [0.9894, 0.9893, 1.0009], alpha_scale: 0.762}
  - {qam: 64, condition: nlos, snr_db: 23, rho: [2.018, 1.548, 3.416], beta: [0.9843, 1.0021, 1.0006], alpha_scale: 0.578}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [2.045, 1.581, 3.735], beta: [0.983, 1.0088, 0.9996], alpha_scale: 0.528}
  - {qam: 256, condition: nlos, snr_db: 20, rho: [1.359, 0.935, 1.671], beta: [0.9907, 0.9981, 1.0012], alpha_scale: 0.836}
  - {qam: 256, condition: nlos, snr_db: 24, rho: [2.225, 1.075, 2.369], beta: [0.997, 0.9973, 0.9996], alpha_scale: 0.801}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [2.193, 1.116, 2.391], beta: [0.9992, 0.9947, 0.9991], alpha_scale: 0.768}
