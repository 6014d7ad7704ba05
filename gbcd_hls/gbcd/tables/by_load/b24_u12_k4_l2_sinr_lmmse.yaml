# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 24
U: 12
K: 4
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: umi-nlos, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 4, rho: [2.036, 0.809, 1.259, 2.813], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.543}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [2.143, 0.86, 1.472, 3.349], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.313}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [2.143, 0.86, 1.472, 3.349], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.313}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [1.039, 1.12, 1.294, 1.644], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.667}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [1.811, 1.354, 1.042, 2.111], beta: [0.9497, 0.9599, 0.9932, 1.0015], alpha_scale: 0.929}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [2.251, 1.356, 1.322, 3.069], beta: [0.9816, 0.9448, 0.9961, 0.9895], alpha_scale: 0.728}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [2.451, 1.16, 1.654, 3.818], beta: [0.965, 0.992, 0.9994, 0.9694], alpha_scale: 0.542}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [1.175, 1.121, 1.764, 2.355], beta: [0.9955, 1.0162, 1.0233, 0.9806], alpha_scale: 0.483}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [1.456, 1.151, 1.066, 1.893], beta: [1.0043, 0.9372, 1.0141, 1.0014], alpha_scale: 0.865}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [2.199, 1.111, 1.274, 2.695], beta: [0.9902, 0.9825, 1.0021, 0.9997], alpha_scale: 0.744}
  - {qam: 64, condition: nlos, snr_db: 23, rho: [2.133, 1.193, 1.592, 3.787], beta: [0.9852, 1.0113, 1.0045, 0.9902], alpha_scale: 0.568}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [2.202, 1.473, 1.52, 2.672], beta: [0.9658, 1.0446, 1.003, 0.9993], alpha_scale: 0.537}
  - {qam: 256, condition: nlos, snr_db: 20, rho: [1.261, 1.047, 0.984, 1.643], beta: [0.9969, 0.9878, 1.0029, 1.0014], alpha_scale: 0.84}
  - {qam: 256, condition: nlos, snr_db: 24, rho: [2.507, 1.294, 1.068, 2.449], beta: [0.9976, 0.9893, 1.0021, 0.9993], alpha_scale: 0.799}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [2.871, 1.116, 1.191, 2.456], beta: [0.9987, 0.9914, 1.0006, 0.9992], alpha_scale: 0.774}
