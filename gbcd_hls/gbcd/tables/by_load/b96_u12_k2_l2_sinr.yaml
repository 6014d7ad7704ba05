# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 96
U: 12
K: 2
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 96, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 96, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 0, rho: [0.951, 3.07], beta: [1.0, 1.0], alpha_scale: 2.018}
  - {qam: 4, condition: los, snr_db: 2, rho: [1.076, 2.786], beta: [1.0, 1.0], alpha_scale: 2.388}
  - {qam: 4, condition: los, snr_db: 6, rho: [1.361, 2.439], beta: [1.0, 1.0], alpha_scale: 4.453}
  - {qam: 4, condition: los, snr_db: 10, rho: [1.179, 2.049], beta: [1.0, 1.0], alpha_scale: 3.767}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.509, 3.506], beta: [1.0, 1.0], alpha_scale: 1.967}
  - {qam: 4, condition: nlos, snr_db: 2, rho: [1.707, 4.323], beta: [1.0, 1.0], alpha_scale: 2.042}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [1.415, 1.9], beta: [1.0, 1.0], alpha_scale: 2.214}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [1.0, 1.0], beta: [1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 4, rho: [0.417, 2.18], beta: [0.7354, 1.0052], alpha_scale: 0.96}
  - {qam: 16, condition: los, snr_db: 8, rho: [0.416, 4.0], beta: [0.6826, 1.0557], alpha_scale: 0.912}
  - {qam: 16, condition: los, snr_db: 12, rho: [0.439, 2.148], beta: [0.6442, 1.0668], alpha_scale: 1.503}
  - {qam: 16, condition: los, snr_db: 16, rho: [0.455, 1.906], beta: [0.6447, 1.0688], alpha_scale: 5.256}
  - {qam: 16, condition: nlos, snr_db: 4, rho: [1.178, 2.73], beta: [0.9637, 1.0146], alpha_scale: 0.996}
  - {qam: 16, condition: nlos, snr_db: 8, rho: [1.558, 4.514], beta: [0.9176, 1.0022], alpha_scale: 0.9}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [1.46, 4.6], beta: [0.9175, 1.0327], alpha_scale: 0.935}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [0.467, 1.2], beta: [0.82, 1.0], alpha_scale: 1.0}
  - {qam: 64, condition: los, snr_db: 9, rho: [0.27, 2.44], beta: [0.8779, 0.9994], alpha_scale: 0.963}
  - {qam: 64, condition: los, snr_db: 13, rho: [0.256, 2.725], beta: [0.8287, 1.0023], alpha_scale: 0.941}
  - {qam: 64, condition: los, snr_db: 17, rho: [0.233, 1.817], beta: [0.7806, 1.0151], alpha_scale: 1.321}
  - {qam: 64, condition: los, snr_db: 21, rho: [0.241, 1.426], beta: [0.778, 1.0109], alpha_scale: 4.413}
  - {qam: 64, condition: nlos, snr_db: 9, rho: [1.016, 2.447], beta: [0.9262, 1.011], alpha_scale: 1.011}
  - {qam: 64, condition: nlos, snr_db: 13, rho: [1.142, 3.366], beta: [0.893, 1.0121], alpha_scale: 0.973}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [0.992, 3.633], beta: [0.8656, 1.0126], alpha_scale: 1.086}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [0.706, 2.816], beta: [0.8651, 1.0126], alpha_scale: 2.557}
  - {qam: 256, condition: los, snr_db: 14, rho: [1.022, 1.936], beta: [0.9514, 1.001], alpha_scale: 0.964}
  - {qam: 256, condition: los, snr_db: 18, rho: [0.99, 2.638], beta: [0.9289, 1.0024], alpha_scale: 0.985}
  - {qam: 256, condition: los, snr_db: 22, rho: [0.162, 2.082], beta: [0.858, 1.0111], alpha_scale: 1.284}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.187, 1.751], beta: [0.849, 1.0139], alpha_scale: 2.736}
  - {qam: 256, condition: nlos, snr_db: 14, rho: [0.989, 1.761], beta: [0.9098, 1.0086], alpha_scale: 1.133}
  - {qam: 256, condition: nlos, snr_db: 18, rho: [0.999, 2.656], beta: [0.8986, 1.0103], alpha_scale: 1.308}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [0.539, 3.222], beta: [0.8885, 1.0094], alpha_scale: 1.81}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.298, 2.631], beta: [0.8745, 1.0113], alpha_scale: 3.318}
