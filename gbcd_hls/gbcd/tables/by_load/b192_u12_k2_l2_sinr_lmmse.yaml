# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 192
U: 12
K: 2
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: panel, B: 192, U: 12, separation: 0.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.734, 2.332], beta: [1.0, 1.0], alpha_scale: 1.365}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.392, 2.638], beta: [1.0, 1.0], alpha_scale: 1.433}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.119, 1.545], beta: [1.0, 1.0], alpha_scale: 1.006}
  - {qam: 16, condition: nlos, snr_db: 1, rho: [1.451, 2.323], beta: [0.9164, 1.0101], alpha_scale: 0.954}
  - {qam: 16, condition: nlos, snr_db: 5, rho: [1.934, 2.827], beta: [0.9455, 1.0097], alpha_scale: 0.791}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [1.975, 2.729], beta: [0.9483, 1.0027], alpha_scale: 0.686}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.38, 1.902], beta: [1.0781, 1.044], alpha_scale: 0.413}
  - {qam: 64, condition: nlos, snr_db: 6, rho: [1.227, 2.021], beta: [0.9734, 1.0014], alpha_scale: 0.876}
  - {qam: 64, condition: nlos, snr_db: 10, rho: [1.773, 2.828], beta: [0.9818, 1.0073], alpha_scale: 0.805}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [1.916, 2.933], beta: [0.9921, 1.0091], alpha_scale: 0.662}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [2.294, 2.96], beta: [0.9898, 1.0192], alpha_scale: 0.494}
  - {qam: 256, condition: nlos, snr_db: 11, rho: [1.182, 1.617], beta: [0.9935, 1.0011], alpha_scale: 0.865}
  - {qam: 256, condition: nlos, snr_db: 15, rho: [1.616, 2.426], beta: [0.9957, 1.0001], alpha_scale: 0.841}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [2.065, 2.553], beta: [0.9968, 1.0049], alpha_scale: 0.713}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [3.698, 4.344], beta: [0.9939, 1.0114], alpha_scale: 0.541}
