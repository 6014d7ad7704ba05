# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 24
U: 12
K: 3
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 4, rho: [0.686, 0.995, 2.472], beta: [1.0, 1.0, 1.0], alpha_scale: 2.471}
  - {qam: 4, condition: los, snr_db: 8, rho: [0.629, 1.125, 2.35], beta: [1.0, 1.0, 1.0], alpha_scale: 2.986}
  - {qam: 4, condition: los, snr_db: 12, rho: [0.687, 1.088, 2.346], beta: [1.0, 1.0, 1.0], alpha_scale: 7.714}
  - {qam: 4, condition: los, snr_db: 16, rho: [0.686, 1.045, 2.346], beta: [1.0, 1.0, 1.0], alpha_scale: 19.459}
  - {qam: 4, condition: nlos, snr_db: 4, rho: [1.001, 1.14, 2.762], beta: [1.0, 1.0, 1.0], alpha_scale: 3.163}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [0.984, 1.403, 2.754], beta: [1.0, 1.0, 1.0], alpha_scale: 2.719}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [0.924, 1.347, 2.694], beta: [1.0, 1.0, 1.0], alpha_scale: 3.49}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [0.906, 1.196, 2.622], beta: [1.0, 1.0, 1.0], alpha_scale: 3.408}
  - {qam: 16, condition: los, snr_db: 10, rho: [0.369, 0.817, 2.503], beta: [0.9731, 0.9287, 0.9997], alpha_scale: 1.199}
  - {qam: 16, condition: los, snr_db: 14, rho: [0.328, 0.797, 3.076], beta: [1.0424, 0.8344, 1.0238], alpha_scale: 1.359}
  - {qam: 16, condition: los, snr_db: 18, rho: [0.304, 0.797, 3.061], beta: [1.0743, 0.8055, 1.0373], alpha_scale: 3.041}
  - {qam: 16, condition: los, snr_db: 22, rho: [0.301, 0.794, 2.662], beta: [1.1067, 0.7912, 1.0443], alpha_scale: 8.496}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [0.372, 1.025, 2.247], beta: [0.8689, 0.9676, 0.9994], alpha_scale: 1.529}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [0.37, 1.071, 2.866], beta: [0.8685, 0.9058, 1.0202], alpha_scale: 1.639}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [0.337, 1.008, 3.12], beta: [0.943, 0.8395, 1.0387], alpha_scale: 2.449}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [0.354, 0.949, 3.102], beta: [1.0493, 0.8227, 1.0413], alpha_scale: 5.77}
  - {qam: 64, condition: los, snr_db: 15, rho: [0.171, 0.778, 2.232], beta: [0.8497, 0.9435, 1.0049], alpha_scale: 1.317}
  - {qam: 64, condition: los, snr_db: 19, rho: [0.164, 0.759, 3.29], beta: [0.8888, 0.9005, 1.0131], alpha_scale: 1.646}
  - {qam: 64, condition: los, snr_db: 23, rho: [0.155, 0.619, 2.554], beta: [0.9211, 0.8602, 1.0138], alpha_scale: 3.222}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.152, 0.614, 2.427], beta: [0.9408, 0.8509, 1.0154], alpha_scale: 5.145}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [0.162, 0.868, 1.71], beta: [0.8817, 0.9236, 1.0088], alpha_scale: 2.088}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [0.158, 0.667, 2.485], beta: [0.9011, 0.8934, 1.0127], alpha_scale: 3.246}
  - {qam: 64, condition: nlos, snr_db: 23, rho: [0.158, 0.708, 2.787], beta: [0.9237, 0.882, 1.0159], alpha_scale: 6.28}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.159, 0.788, 2.813], beta: [0.9193, 0.8801, 1.0178], alpha_scale: 9.322}
  - {qam: 256, condition: los, snr_db: 20, rho: [0.081, 1.033, 1.79], beta: [0.8122, 0.9504, 1.01], alpha_scale: 1.553}
  - {qam: 256, condition: los, snr_db: 24, rho: [0.082, 1.039, 2.785], beta: [0.8057, 0.9413, 1.0088], alpha_scale: 2.045}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.082, 1.043, 2.912], beta: [0.8062, 0.9376, 1.0086], alpha_scale: 2.313}
  - {qam: 256, condition: nlos, snr_db: 20, rho: [0.074, 1.049, 1.163], beta: [0.8956, 0.9121, 1.0173], alpha_scale: 3.525}
  - {qam: 256, condition: nlos, snr_db: 24, rho: [0.075, 1.032, 1.462], beta: [0.8928, 0.9073, 1.0165], alpha_scale: 7.109}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.075, 1.058, 1.565], beta: [0.8952, 0.9054, 1.0165], alpha_scale: 8.639}
