# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 48
U: 12
K: 3
L: 2
order: paired
training:
  los:
    channel: {name: umi-los, B: 48, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 48, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 1, rho: [0.795, 1.48, 2.563], beta: [1.0, 1.0, 1.0], alpha_scale: 1.162}
  - {qam: 4, condition: los, snr_db: 5, rho: [1.213, 1.315, 1.542], beta: [1.0, 1.0, 1.0], alpha_scale: 1.459}
  - {qam: 4, condition: los, snr_db: 9, rho: [1.213, 1.315, 1.542], beta: [1.0, 1.0, 1.0], alpha_scale: 1.459}
  - {qam: 4, condition: los, snr_db: 13, rho: [1.004, 1.176, 1.161], beta: [1.0, 1.0, 1.0], alpha_scale: 1.277}
  - {qam: 4, condition: nlos, snr_db: 1, rho: [1.47, 1.319, 2.829], beta: [1.0, 1.0, 1.0], alpha_scale: 1.15}
  - {qam: 4, condition: nlos, snr_db: 5, rho: [1.416, 1.611, 3.38], beta: [1.0, 1.0, 1.0], alpha_scale: 1.447}
  - {qam: 4, condition: nlos, snr_db: 9, rho: [1.204, 1.71, 1.838], beta: [1.0, 1.0, 1.0], alpha_scale: 1.985}
  - {qam: 4, condition: nlos, snr_db: 13, rho: [1.204, 1.71, 1.838], beta: [1.0, 1.0, 1.0], alpha_scale: 1.985}
  - {qam: 16, condition: los, snr_db: 7, rho: [0.537, 1.479, 2.674], beta: [0.7488, 1.012, 0.9889], alpha_scale: 0.925}
  - {qam: 16, condition: los, snr_db: 11, rho: [0.48, 1.964, 2.757], beta: [0.7302, 0.9997, 1.0008], alpha_scale: 0.886}
  - {qam: 16, condition: los, snr_db: 15, rho: [0.488, 1.351, 2.893], beta: [0.8103, 0.9639, 1.0132], alpha_scale: 0.968}
  - {qam: 16, condition: los, snr_db: 19, rho: [0.547, 1.536, 2.087], beta: [0.7833, 0.9639, 0.9992], alpha_scale: 0.981}
  - {qam: 16, condition: nlos, snr_db: 7, rho: [0.583, 1.567, 2.425], beta: [0.7493, 1.0014, 1.0038], alpha_scale: 0.991}
  - {qam: 16, condition: nlos, snr_db: 11, rho: [0.749, 2.121, 3.34], beta: [0.7447, 1.0032, 1.0102], alpha_scale: 0.939}
  - {qam: 16, condition: nlos, snr_db: 15, rho: [0.622, 1.9, 2.758], beta: [0.7434, 0.9733, 1.0317], alpha_scale: 0.896}
  - {qam: 16, condition: nlos, snr_db: 19, rho: [0.622, 1.9, 2.758], beta: [0.7434, 0.9733, 1.0317], alpha_scale: 0.896}
  - {qam: 64, condition: los, snr_db: 12, rho: [0.249, 1.335, 2.311], beta: [0.7774, 1.0009, 1.0021], alpha_scale: 0.934}
  - {qam: 64, condition: los, snr_db: 16, rho: [0.249, 1.494, 2.44], beta: [0.7774, 0.9865, 0.998], alpha_scale: 0.903}
  - {qam: 64, condition: los, snr_db: 20, rho: [0.232, 1.428, 2.928], beta: [0.79, 0.97, 1.0113], alpha_scale: 0.965}
  - {qam: 64, condition: los, snr_db: 24, rho: [0.216, 1.764, 2.961], beta: [0.8171, 0.9458, 1.0441], alpha_scale: 1.343}
  - {qam: 64, condition: nlos, snr_db: 12, rho: [0.383, 1.229, 2.108], beta: [0.8022, 0.993, 1.007], alpha_scale: 1.013}
  - {qam: 64, condition: nlos, snr_db: 16, rho: [0.348, 1.629, 3.442], beta: [0.8066, 0.988, 1.0077], alpha_scale: 1.01}
  - {qam: 64, condition: nlos, snr_db: 20, rho: [0.344, 1.593, 3.356], beta: [0.8104, 0.9829, 1.0108], alpha_scale: 1.025}
  - {qam: 64, condition: nlos, snr_db: 24, rho: [0.279, 1.388, 3.143], beta: [0.8164, 0.9554, 1.0245], alpha_scale: 1.778}
  - {qam: 256, condition: los, snr_db: 17, rho: [0.124, 1.242, 1.953], beta: [0.795, 0.9942, 0.9982], alpha_scale: 0.933}
  - {qam: 256, condition: los, snr_db: 21, rho: [0.116, 1.708, 2.621], beta: [0.8097, 0.9905, 1.0025], alpha_scale: 0.931}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.11, 1.611, 3.234], beta: [0.8028, 0.9793, 1.0033], alpha_scale: 0.974}
  - {qam: 256, condition: nlos, snr_db: 17, rho: [0.166, 1.107, 1.788], beta: [0.8246, 0.9845, 1.0076], alpha_scale: 1.06}
  - {qam: 256, condition: nlos, snr_db: 21, rho: [0.156, 1.344, 2.823], beta: [0.8336, 0.979, 1.0077], alpha_scale: 1.149}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.138, 1.484, 3.211], beta: [0.7973, 0.9774, 1.009], alpha_scale: 1.363}
