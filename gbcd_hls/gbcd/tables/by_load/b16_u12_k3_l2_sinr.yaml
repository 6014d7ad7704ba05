# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 16
U: 12
K: 3
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 16, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 16, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 6, rho: [0.725, 1.072, 2.56], beta: [1.0, 1.0, 1.0], alpha_scale: 3.304}
  - {qam: 4, condition: los, snr_db: 10, rho: [0.667, 1.186, 2.296], beta: [1.0, 1.0, 1.0], alpha_scale: 4.68}
  - {qam: 4, condition: los, snr_db: 14, rho: [0.703, 1.209, 1.995], beta: [1.0, 1.0, 1.0], alpha_scale: 11.796}
  - {qam: 4, condition: los, snr_db: 18, rho: [0.683, 1.19, 1.994], beta: [1.0, 1.0, 1.0], alpha_scale: 31.011}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [0.923, 1.189, 2.55], beta: [1.0, 1.0, 1.0], alpha_scale: 4.214}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [0.793, 1.335, 2.794], beta: [1.0, 1.0, 1.0], alpha_scale: 4.022}
  - {qam: 4, condition: nlos, snr_db: 14, rho: [0.749, 1.313, 2.117], beta: [1.0, 1.0, 1.0], alpha_scale: 6.925}
  - {qam: 4, condition: nlos, snr_db: 18, rho: [0.729, 1.322, 1.893], beta: [1.0, 1.0, 1.0], alpha_scale: 17.432}
  - {qam: 16, condition: los, snr_db: 12, rho: [0.337, 0.831, 2.4], beta: [1.0567, 0.9117, 0.9939], alpha_scale: 1.894}
  - {qam: 16, condition: los, snr_db: 16, rho: [0.327, 0.805, 3.018], beta: [1.0939, 0.8411, 1.017], alpha_scale: 2.837}
  - {qam: 16, condition: los, snr_db: 20, rho: [0.32, 0.791, 3.088], beta: [1.0919, 0.8129, 1.0254], alpha_scale: 5.887}
  - {qam: 16, condition: los, snr_db: 24, rho: [0.316, 0.794, 2.884], beta: [1.1086, 0.8016, 1.0292], alpha_scale: 13.733}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [0.341, 0.9, 1.9], beta: [1.0854, 0.9384, 0.9861], alpha_scale: 2.588}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [0.321, 0.89, 2.537], beta: [1.0888, 0.8665, 1.0123], alpha_scale: 4.014}
  - {qam: 16, condition: nlos, snr_db: 20, rho: [0.321, 0.864, 2.812], beta: [1.105, 0.8404, 1.0222], alpha_scale: 7.754}
  - {qam: 16, condition: nlos, snr_db: 24, rho: [0.322, 0.862, 2.968], beta: [1.121, 0.8277, 1.0271], alpha_scale: 17.856}
  - {qam: 64, condition: los, snr_db: 17, rho: [0.146, 0.557, 1.66], beta: [0.9868, 0.889, 1.0044], alpha_scale: 2.835}
  - {qam: 64, condition: los, snr_db: 21, rho: [0.145, 0.619, 2.534], beta: [0.9786, 0.8717, 1.0102], alpha_scale: 5.082}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.144, 0.631, 2.827], beta: [0.9808, 0.8602, 1.0116], alpha_scale: 10.888}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [0.135, 0.526, 1.201], beta: [1.0713, 0.8854, 1.0041], alpha_scale: 4.67}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [0.136, 0.578, 1.534], beta: [1.0689, 0.8726, 1.0067], alpha_scale: 9.739}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.137, 0.602, 1.764], beta: [1.0645, 0.867, 1.0085], alpha_scale: 22.323}
  - {qam: 256, condition: los, snr_db: 22, rho: [0.066, 0.173, 1.212], beta: [1.0162, 0.8542, 1.0053], alpha_scale: 5.157}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.067, 0.193, 1.548], beta: [1.0037, 0.8597, 1.0048], alpha_scale: 8.894}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [0.06, 0.172, 0.912], beta: [1.0856, 0.8451, 1.0179], alpha_scale: 9.829}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.061, 0.173, 1.014], beta: [1.09, 0.8424, 1.0174], alpha_scale: 18.474}
