# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 192
U: 12
K: 6
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 192, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 192, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 0, rho: [1.125, 1.12, 1.072, 1.025, 2.047, 2.673], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.544}
  - {qam: 4, condition: los, snr_db: 3, rho: [1.0, 1.0, 1.0, 1.005, 1.149, 1.916], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 5.458}
  - {qam: 4, condition: los, snr_db: 7, rho: [1.0, 1.0, 1.0, 1.001, 1.016, 1.405], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 13.123}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.0, 0.996, 1.016, 1.969, 3.53, 3.484], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.195}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.0, 1.0, 1.002, 1.01, 1.261, 1.476], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.401}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 1, rho: [0.501, 1.414, 1.926, 2.162, 1.899, 2.167], beta: [0.87, 1.0171, 0.9685, 0.924, 1.162, 0.969], alpha_scale: 0.928}
  - {qam: 16, condition: los, snr_db: 5, rho: [0.531, 1.035, 1.406, 1.999, 2.535, 2.796], beta: [0.8862, 1.0062, 1.0242, 1.021, 1.0065, 1.011], alpha_scale: 0.893}
  - {qam: 16, condition: los, snr_db: 9, rho: [0.835, 1.212, 0.863, 1.111, 1.125, 1.54], beta: [1.0278, 1.073, 1.0166, 1.0337, 0.9801, 1.0242], alpha_scale: 1.154}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.907, 1.099, 0.903, 0.913, 1.119, 1.536], beta: [1.0518, 1.0443, 1.0238, 1.0135, 1.0024, 1.0169], alpha_scale: 3.662}
  - {qam: 16, condition: nlos, snr_db: 1, rho: [0.639, 0.913, 1.095, 1.84, 1.797, 2.815], beta: [0.9243, 1.0335, 1.0335, 1.0213, 1.0982, 0.9938], alpha_scale: 0.954}
  - {qam: 16, condition: nlos, snr_db: 5, rho: [0.914, 0.903, 1.079, 1.623, 2.33, 3.149], beta: [0.9783, 1.0014, 1.0462, 1.0649, 1.0301, 0.9971], alpha_scale: 0.885}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [0.997, 1.004, 1.01, 1.456, 2.503, 2.882], beta: [1.0003, 1.0, 1.0014, 1.0362, 1.0017, 1.0421], alpha_scale: 0.861}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.0, 1.0, 0.999, 0.998, 1.022, 1.008], beta: [1.0, 1.0001, 0.9996, 0.9982, 1.0073, 0.9799], alpha_scale: 0.957}
  - {qam: 64, condition: los, snr_db: 6, rho: [0.992, 1.056, 1.55, 0.829, 1.093, 2.142], beta: [0.9718, 0.9793, 0.9509, 0.9575, 1.0337, 0.9922], alpha_scale: 0.918}
  - {qam: 64, condition: los, snr_db: 10, rho: [1.058, 1.051, 1.314, 0.757, 1.215, 2.356], beta: [1.0132, 1.019, 0.9475, 0.9483, 1.0147, 0.9873], alpha_scale: 0.885}
  - {qam: 64, condition: los, snr_db: 14, rho: [0.701, 1.111, 1.221, 0.764, 1.092, 1.782], beta: [1.0283, 1.0275, 0.9766, 0.9835, 0.9987, 0.9884], alpha_scale: 0.982}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.705, 1.641, 0.876, 0.659, 0.799, 2.704], beta: [1.0206, 1.0514, 1.0221, 0.9883, 0.958, 1.0466], alpha_scale: 2.6}
  - {qam: 64, condition: nlos, snr_db: 6, rho: [0.69, 1.193, 0.973, 1.134, 1.563, 2.608], beta: [1.0524, 1.078, 1.0341, 0.9332, 1.0485, 0.9939], alpha_scale: 0.942}
  - {qam: 64, condition: nlos, snr_db: 10, rho: [0.91, 0.893, 1.006, 1.329, 1.965, 3.717], beta: [0.9764, 0.9793, 0.9836, 1.0043, 1.0213, 1.0046], alpha_scale: 0.907}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [1.001, 1.019, 1.115, 1.391, 2.485, 3.658], beta: [0.998, 1.0002, 0.9904, 0.9992, 0.9968, 0.9913], alpha_scale: 0.869}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [1.0, 1.0, 1.0, 1.024, 1.386, 1.583], beta: [1.0, 0.9999, 0.9994, 0.9956, 1.0182, 0.9995], alpha_scale: 0.965}
  - {qam: 256, condition: los, snr_db: 11, rho: [0.802, 0.847, 1.14, 1.286, 1.056, 2.399], beta: [0.9974, 1.0024, 0.9984, 0.956, 1.0089, 0.9983], alpha_scale: 0.911}
  - {qam: 256, condition: los, snr_db: 15, rho: [0.966, 0.814, 0.846, 0.796, 1.249, 3.493], beta: [1.0598, 1.0275, 0.9771, 0.9231, 1.0052, 0.995], alpha_scale: 0.902}
  - {qam: 256, condition: los, snr_db: 19, rho: [0.971, 0.63, 0.965, 0.773, 1.023, 3.625], beta: [1.0755, 1.0217, 0.986, 0.9214, 0.9907, 1.0138], alpha_scale: 0.927}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.882, 0.689, 1.44, 0.635, 0.839, 3.819], beta: [1.0875, 1.0234, 0.9996, 0.9166, 0.9752, 1.0179], alpha_scale: 2.133}
  - {qam: 256, condition: nlos, snr_db: 11, rho: [0.237, 1.496, 1.15, 0.996, 1.347, 2.464], beta: [0.9818, 1.0338, 1.0142, 1.0005, 1.0076, 0.9983], alpha_scale: 0.929}
  - {qam: 256, condition: nlos, snr_db: 15, rho: [0.984, 1.29, 1.042, 0.91, 1.891, 3.466], beta: [1.0049, 1.0176, 0.9943, 0.981, 1.0088, 1.0014], alpha_scale: 0.921}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [1.012, 0.962, 1.427, 1.451, 3.124, 4.703], beta: [1.0021, 1.0042, 1.0089, 1.0017, 1.0061, 0.9988], alpha_scale: 0.882}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [1.0, 1.005, 1.024, 1.035, 1.893, 2.04], beta: [0.9999, 1.0004, 1.0036, 0.9963, 0.9942, 1.0097], alpha_scale: 0.867}
