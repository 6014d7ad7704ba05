# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 96
U: 12
K: 3
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 96, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 96, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 0, rho: [0.65, 1.087, 2.98], beta: [1.0, 1.0, 1.0], alpha_scale: 2.025}
  - {qam: 4, condition: los, snr_db: 2, rho: [0.517, 0.859, 7.848], beta: [1.0, 1.0, 1.0], alpha_scale: 2.325}
  - {qam: 4, condition: los, snr_db: 6, rho: [0.776, 0.878, 3.69], beta: [1.0, 1.0, 1.0], alpha_scale: 5.372}
  - {qam: 4, condition: los, snr_db: 10, rho: [0.96, 1.161, 1.936], beta: [1.0, 1.0, 1.0], alpha_scale: 10.827}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.471, 1.463, 3.297], beta: [1.0, 1.0, 1.0], alpha_scale: 1.965}
  - {qam: 4, condition: nlos, snr_db: 2, rho: [1.365, 1.488, 4.921], beta: [1.0, 1.0, 1.0], alpha_scale: 2.045}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [1.046, 1.499, 1.576], beta: [1.0, 1.0, 1.0], alpha_scale: 2.385}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [1.0, 0.994, 0.93], beta: [1.0, 1.0, 1.0], alpha_scale: 0.983}
  - {qam: 16, condition: los, snr_db: 4, rho: [0.403, 1.123, 2.801], beta: [0.7682, 1.032, 0.9981], alpha_scale: 0.953}
  - {qam: 16, condition: los, snr_db: 8, rho: [0.357, 0.792, 3.901], beta: [0.9456, 0.8716, 1.0282], alpha_scale: 0.909}
  - {qam: 16, condition: los, snr_db: 12, rho: [0.294, 0.829, 2.975], beta: [0.9858, 0.7933, 1.0604], alpha_scale: 1.359}
  - {qam: 16, condition: los, snr_db: 16, rho: [0.308, 0.866, 4.392], beta: [0.995, 0.7741, 1.0847], alpha_scale: 4.624}
  - {qam: 16, condition: nlos, snr_db: 4, rho: [0.697, 1.631, 2.57], beta: [0.7941, 1.0917, 0.9942], alpha_scale: 0.993}
  - {qam: 16, condition: nlos, snr_db: 8, rho: [1.014, 2.244, 3.235], beta: [0.7497, 1.0703, 0.9939], alpha_scale: 0.887}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [0.938, 1.912, 2.344], beta: [0.7949, 1.006, 1.0177], alpha_scale: 0.865}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [0.959, 1.059, 1.37], beta: [1.0624, 0.9478, 0.9997], alpha_scale: 0.926}
  - {qam: 64, condition: los, snr_db: 9, rho: [0.197, 1.136, 2.889], beta: [0.8241, 1.0048, 0.9986], alpha_scale: 0.948}
  - {qam: 64, condition: los, snr_db: 13, rho: [0.19, 0.989, 2.905], beta: [0.8356, 0.9592, 1.0027], alpha_scale: 0.908}
  - {qam: 64, condition: los, snr_db: 17, rho: [0.186, 0.838, 2.381], beta: [0.8316, 0.9294, 1.0314], alpha_scale: 1.143}
  - {qam: 64, condition: los, snr_db: 21, rho: [0.176, 0.774, 1.92], beta: [0.8984, 0.8759, 1.0326], alpha_scale: 3.977}
  - {qam: 64, condition: nlos, snr_db: 9, rho: [0.405, 1.274, 2.719], beta: [0.8087, 1.0271, 1.0004], alpha_scale: 0.978}
  - {qam: 64, condition: nlos, snr_db: 13, rho: [0.447, 1.861, 3.255], beta: [0.8055, 1.0128, 1.0018], alpha_scale: 0.926}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [0.456, 1.827, 3.379], beta: [0.803, 1.0085, 1.0175], alpha_scale: 0.896}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [0.709, 1.415, 2.3], beta: [0.8577, 0.9751, 1.0111], alpha_scale: 1.051}
  - {qam: 256, condition: los, snr_db: 14, rho: [0.106, 1.143, 2.176], beta: [0.7913, 1.0007, 0.9977], alpha_scale: 0.941}
  - {qam: 256, condition: los, snr_db: 18, rho: [0.106, 1.271, 2.999], beta: [0.7837, 0.9851, 1.0018], alpha_scale: 0.926}
  - {qam: 256, condition: los, snr_db: 22, rho: [0.095, 1.592, 3.212], beta: [0.7962, 0.9558, 1.0027], alpha_scale: 1.071}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.084, 1.622, 2.508], beta: [0.8097, 0.9377, 1.0039], alpha_scale: 2.225}
  - {qam: 256, condition: nlos, snr_db: 14, rho: [0.201, 1.085, 2.446], beta: [0.8369, 1.0059, 1.001], alpha_scale: 0.977}
  - {qam: 256, condition: nlos, snr_db: 18, rho: [0.208, 1.364, 3.388], beta: [0.8383, 0.9998, 1.0034], alpha_scale: 0.962}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [0.154, 1.795, 3.91], beta: [0.8543, 0.9881, 1.0029], alpha_scale: 0.949}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.153, 1.46, 3.529], beta: [0.837, 0.9752, 1.0087], alpha_scale: 1.279}
