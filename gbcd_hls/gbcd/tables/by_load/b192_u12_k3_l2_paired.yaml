# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 192
U: 12
K: 3
L: 2
order: paired
training:
  los:
    channel: {name: umi-los, B: 192, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 192, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 0, rho: [1.161, 1.377, 1.213], beta: [1.0, 1.0, 1.0], alpha_scale: 1.635}
  - {qam: 4, condition: los, snr_db: 3, rho: [1.062, 1.655, 1.105], beta: [1.0, 1.0, 1.0], alpha_scale: 1.703}
  - {qam: 4, condition: los, snr_db: 7, rho: [1.009, 1.339, 0.84], beta: [1.0, 1.0, 1.0], alpha_scale: 1.875}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.281, 1.57, 3.056], beta: [1.0, 1.0, 1.0], alpha_scale: 1.6}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.066, 1.446, 1.629], beta: [1.0, 1.0, 1.0], alpha_scale: 1.901}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.0, 1.0, 1.0], beta: [1.0, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 1, rho: [1.4, 1.674, 2.184], beta: [1.4905, 0.9508, 0.9558], alpha_scale: 0.899}
  - {qam: 16, condition: los, snr_db: 5, rho: [0.977, 1.498, 1.42], beta: [1.1064, 0.9947, 0.9917], alpha_scale: 0.868}
  - {qam: 16, condition: los, snr_db: 9, rho: [0.977, 1.498, 1.42], beta: [1.1064, 0.9947, 0.9917], alpha_scale: 0.868}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.977, 1.498, 1.42], beta: [1.1064, 0.9947, 0.9917], alpha_scale: 0.868}
  - {qam: 16, condition: nlos, snr_db: 1, rho: [0.462, 1.796, 2.788], beta: [1.0413, 0.9999, 0.9972], alpha_scale: 0.91}
  - {qam: 16, condition: nlos, snr_db: 5, rho: [0.464, 4.05, 2.572], beta: [0.8687, 0.9984, 0.9962], alpha_scale: 0.883}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [0.464, 4.05, 2.572], beta: [0.8687, 0.9984, 0.9962], alpha_scale: 0.883}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [0.926, 0.918, 1.236], beta: [1.011, 0.9545, 0.9752], alpha_scale: 0.947}
  - {qam: 64, condition: los, snr_db: 6, rho: [0.851, 1.452, 2.453], beta: [1.1163, 0.9831, 0.9971], alpha_scale: 0.905}
  - {qam: 64, condition: los, snr_db: 10, rho: [0.824, 1.92, 2.629], beta: [1.0605, 0.9695, 1.006], alpha_scale: 0.879}
  - {qam: 64, condition: los, snr_db: 14, rho: [0.895, 2.057, 2.364], beta: [1.0188, 0.9824, 1.0158], alpha_scale: 0.885}
  - {qam: 64, condition: los, snr_db: 18, rho: [1.133, 1.364, 1.353], beta: [0.9748, 0.9845, 1.0069], alpha_scale: 1.068}
  - {qam: 64, condition: nlos, snr_db: 6, rho: [0.301, 1.561, 2.388], beta: [0.7832, 1.0044, 0.9979], alpha_scale: 0.914}
  - {qam: 64, condition: nlos, snr_db: 10, rho: [0.345, 2.339, 2.862], beta: [0.8409, 0.9992, 1.0037], alpha_scale: 0.893}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [0.41, 2.985, 3.327], beta: [0.8599, 0.9918, 1.0057], alpha_scale: 0.845}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [0.59, 2.058, 2.289], beta: [0.9356, 1.0032, 0.9956], alpha_scale: 0.88}
  - {qam: 256, condition: los, snr_db: 11, rho: [0.925, 1.319, 1.744], beta: [0.9987, 0.9986, 0.9966], alpha_scale: 0.898}
  - {qam: 256, condition: los, snr_db: 15, rho: [1.622, 1.976, 2.286], beta: [0.966, 0.9903, 0.999], alpha_scale: 0.892}
  - {qam: 256, condition: los, snr_db: 19, rho: [1.852, 1.965, 1.924], beta: [0.9966, 0.9755, 0.9949], alpha_scale: 0.855}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.979, 1.413, 1.946], beta: [0.9669, 0.981, 0.9934], alpha_scale: 0.977}
  - {qam: 256, condition: nlos, snr_db: 11, rho: [0.805, 1.413, 2.365], beta: [0.9317, 0.9991, 1.0013], alpha_scale: 0.909}
  - {qam: 256, condition: nlos, snr_db: 15, rho: [1.249, 2.07, 3.002], beta: [0.9083, 1.0002, 1.0011], alpha_scale: 0.906}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [1.251, 2.477, 3.485], beta: [0.9105, 0.9986, 1.0043], alpha_scale: 0.861}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [1.055, 2.166, 2.508], beta: [0.9416, 0.996, 1.0074], alpha_scale: 0.849}
