# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 96
U: 12
K: 6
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
  - {qam: 4, condition: los, snr_db: 0, rho: [0.992, 1.13, 0.908, 0.52, 1.252, 3.314], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.0}
  - {qam: 4, condition: los, snr_db: 2, rho: [1.037, 1.071, 0.965, 0.538, 1.266, 3.422], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.173}
  - {qam: 4, condition: los, snr_db: 6, rho: [1.001, 1.001, 1.002, 1.005, 1.144, 2.357], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 4.679}
  - {qam: 4, condition: los, snr_db: 10, rho: [1.001, 1.001, 1.002, 1.005, 1.144, 2.357], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 4.679}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [0.966, 0.926, 1.2, 1.437, 1.575, 3.777], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 1.933}
  - {qam: 4, condition: nlos, snr_db: 2, rho: [1.0, 0.942, 1.106, 1.367, 1.538, 4.357], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.028}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [1.0, 1.001, 1.003, 0.983, 1.11, 1.586], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.145}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 4, rho: [0.975, 0.867, 0.763, 0.694, 1.544, 2.562], beta: [0.9184, 0.9102, 1.0213, 1.034, 1.048, 0.9693], alpha_scale: 0.952}
  - {qam: 16, condition: los, snr_db: 8, rho: [1.101, 0.738, 0.732, 0.649, 1.431, 2.894], beta: [0.9097, 0.9394, 1.0373, 0.9753, 1.0238, 1.032], alpha_scale: 0.905}
  - {qam: 16, condition: los, snr_db: 12, rho: [1.04, 0.711, 0.734, 0.724, 1.571, 3.432], beta: [0.9089, 0.953, 0.9614, 0.9695, 1.0162, 1.0505], alpha_scale: 1.22}
  - {qam: 16, condition: los, snr_db: 16, rho: [1.09, 0.989, 0.865, 0.797, 1.026, 2.101], beta: [1.1667, 1.0762, 0.975, 0.8718, 0.9025, 1.038], alpha_scale: 3.562}
  - {qam: 16, condition: nlos, snr_db: 4, rho: [0.679, 0.976, 1.306, 1.563, 1.542, 2.672], beta: [0.86, 0.9304, 0.9476, 0.9405, 1.1169, 0.9885], alpha_scale: 1.0}
  - {qam: 16, condition: nlos, snr_db: 8, rho: [0.517, 1.083, 1.27, 1.677, 2.156, 3.39], beta: [1.0236, 0.9337, 0.9041, 0.9358, 1.0428, 0.9964], alpha_scale: 0.888}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [0.569, 1.041, 1.364, 1.779, 2.316, 2.898], beta: [0.9006, 1.0016, 1.0103, 1.0306, 1.0428, 1.0166], alpha_scale: 0.941}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [1.001, 1.003, 1.031, 1.054, 1.058, 1.076], beta: [1.0, 0.9972, 0.9919, 0.9992, 1.0227, 0.993], alpha_scale: 0.968}
  - {qam: 64, condition: los, snr_db: 9, rho: [0.938, 1.042, 0.97, 0.815, 1.235, 2.219], beta: [1.0834, 1.0442, 0.9659, 0.9236, 1.0337, 0.9939], alpha_scale: 0.949}
  - {qam: 64, condition: los, snr_db: 13, rho: [0.701, 1.115, 1.345, 0.794, 1.207, 3.108], beta: [1.1699, 1.0876, 0.9298, 0.9178, 1.005, 1.007], alpha_scale: 0.902}
  - {qam: 64, condition: los, snr_db: 17, rho: [0.669, 1.428, 1.768, 0.608, 0.693, 4.504], beta: [1.2012, 1.0914, 0.9244, 0.9067, 0.9569, 1.0229], alpha_scale: 1.051}
  - {qam: 64, condition: los, snr_db: 21, rho: [0.675, 1.514, 1.802, 0.755, 0.777, 2.399], beta: [1.2791, 1.0567, 0.9166, 0.9847, 0.8974, 1.0192], alpha_scale: 3.051}
  - {qam: 64, condition: nlos, snr_db: 9, rho: [0.234, 1.316, 1.217, 1.134, 1.429, 2.581], beta: [0.8334, 0.9944, 0.9883, 0.9594, 1.0387, 0.9954], alpha_scale: 0.98}
  - {qam: 64, condition: nlos, snr_db: 13, rho: [0.295, 1.608, 1.286, 1.153, 1.84, 3.137], beta: [0.8754, 0.9984, 0.9726, 0.928, 1.0263, 1.0008], alpha_scale: 0.917}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [0.338, 1.1, 1.558, 2.212, 2.711, 3.256], beta: [0.918, 1.0009, 1.0077, 1.0042, 1.0169, 1.0026], alpha_scale: 0.865}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [1.007, 1.016, 1.013, 1.033, 1.042, 1.072], beta: [1.0023, 1.0094, 1.0134, 0.9978, 0.9947, 0.9863], alpha_scale: 0.921}
  - {qam: 256, condition: los, snr_db: 14, rho: [1.062, 0.811, 0.971, 0.638, 1.308, 1.917], beta: [1.0265, 0.9711, 0.9558, 0.9703, 1.0132, 0.9963], alpha_scale: 0.94}
  - {qam: 256, condition: los, snr_db: 18, rho: [0.939, 0.765, 1.068, 0.603, 1.59, 2.785], beta: [1.0325, 0.9678, 0.9564, 0.9732, 1.0132, 1.002], alpha_scale: 0.92}
  - {qam: 256, condition: los, snr_db: 22, rho: [0.836, 0.747, 1.14, 0.67, 1.383, 2.788], beta: [1.0404, 0.9688, 0.9572, 0.9764, 1.0008, 1.0141], alpha_scale: 1.027}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.734, 1.229, 1.144, 0.559, 1.357, 1.814], beta: [1.1165, 0.9864, 0.9629, 0.9424, 0.9731, 1.0306], alpha_scale: 1.882}
  - {qam: 256, condition: nlos, snr_db: 14, rho: [0.098, 1.661, 1.694, 1.354, 1.181, 2.267], beta: [0.9031, 0.9915, 0.9809, 0.9769, 1.0128, 1.0], alpha_scale: 0.979}
  - {qam: 256, condition: nlos, snr_db: 18, rho: [0.105, 1.722, 1.391, 1.268, 1.778, 3.3], beta: [0.9484, 1.0062, 0.9821, 0.971, 1.0107, 0.9987], alpha_scale: 0.956}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [0.114, 1.084, 1.601, 1.876, 2.5, 3.25], beta: [0.854, 0.9991, 0.9997, 0.9972, 0.9979, 1.0], alpha_scale: 0.885}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.946, 1.114, 1.275, 1.373, 2.48, 2.18], beta: [0.9857, 1.0016, 1.0057, 1.0011, 1.0147, 1.0131], alpha_scale: 0.949}
