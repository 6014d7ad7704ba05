# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 24
U: 12
K: 2
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: panel, B: 24, U: 12, separation: 0.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 4, rho: [1.816, 1.122], beta: [1.0, 1.0], alpha_scale: 1.658}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [1.899, 1.587], beta: [1.0, 1.0], alpha_scale: 1.365}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [1.801, 2.208], beta: [1.0, 1.0], alpha_scale: 1.128}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [1.701, 1.934], beta: [1.0, 1.0], alpha_scale: 1.064}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [1.206, 1.044], beta: [0.8711, 1.0393], alpha_scale: 0.965}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [1.398, 1.259], beta: [0.9026, 1.0285], alpha_scale: 0.924}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [1.938, 1.345], beta: [0.9308, 1.0221], alpha_scale: 0.813}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [2.085, 1.535], beta: [0.9536, 0.9923], alpha_scale: 0.601}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [1.079, 1.02], beta: [0.9408, 1.018], alpha_scale: 0.792}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [1.19, 1.095], beta: [0.9622, 1.0066], alpha_scale: 0.811}
