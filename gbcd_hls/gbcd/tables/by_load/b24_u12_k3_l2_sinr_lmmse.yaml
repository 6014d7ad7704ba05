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
    channel: {name: panel, B: 24, U: 12, separation: 0.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 4, rho: [2.243, 0.983, 1.215], beta: [1.0, 1.0, 1.0], alpha_scale: 1.752}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [2.302, 0.987, 1.633], beta: [1.0, 1.0, 1.0], alpha_scale: 1.37}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [2.277, 0.97, 1.826], beta: [1.0, 1.0, 1.0], alpha_scale: 1.154}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [1.987, 0.968, 1.642], beta: [1.0, 1.0, 1.0], alpha_scale: 1.111}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [1.283, 0.966, 1.06], beta: [0.8819, 0.9794, 1.039], alpha_scale: 0.981}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [1.516, 0.918, 1.291], beta: [0.9256, 0.9556, 1.0276], alpha_scale: 0.897}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [1.996, 0.947, 1.467], beta: [0.9433, 0.9626, 1.0244], alpha_scale: 0.755}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [2.104, 1.026, 1.55], beta: [0.9595, 0.9646, 1.0199], alpha_scale: 0.575}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [1.111, 0.933, 1.052], beta: [0.9588, 0.9742, 1.0252], alpha_scale: 0.787}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [1.267, 0.898, 1.162], beta: [0.9732, 0.9799, 1.012], alpha_scale: 0.786}
  - {qam: 64, condition: nlos, snr_db: 23, rho: [1.677, 0.858, 1.299], beta: [0.9821, 0.9846, 1.0097], alpha_scale: 0.765}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [1.869, 0.922, 1.311], beta: [0.9864, 0.9856, 1.0071], alpha_scale: 0.716}
  - {qam: 256, condition: nlos, snr_db: 20, rho: [1.047, 0.982, 1.021], beta: [0.9856, 0.9823, 1.0134], alpha_scale: 0.698}
  - {qam: 256, condition: nlos, snr_db: 24, rho: [1.167, 0.87, 1.119], beta: [0.9907, 0.9921, 1.0053], alpha_scale: 0.74}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.241, 0.85, 1.154], beta: [0.9927, 0.9922, 1.0039], alpha_scale: 0.75}
