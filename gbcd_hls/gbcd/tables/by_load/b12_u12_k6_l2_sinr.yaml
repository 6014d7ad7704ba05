# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 12
U: 12
K: 6
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 12, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 12, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 7, rho: [1.013, 0.952, 1.032, 1.251, 0.686, 2.068], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 4.536}
  - {qam: 4, condition: los, snr_db: 11, rho: [0.796, 1.017, 1.017, 1.451, 0.823, 2.27], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 6.895}
  - {qam: 4, condition: los, snr_db: 15, rho: [0.568, 1.079, 1.097, 1.294, 0.941, 1.974], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 16.609}
  - {qam: 4, condition: los, snr_db: 19, rho: [0.65, 1.114, 1.206, 1.476, 0.889, 1.552], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 42.082}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [0.904, 1.062, 1.051, 1.611, 0.751, 2.175], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 5.591}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [0.739, 1.103, 1.098, 1.509, 0.929, 2.857], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 6.016}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [0.757, 0.992, 1.106, 1.313, 1.14, 2.347], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 9.477}
  - {qam: 4, condition: nlos, snr_db: 19, rho: [0.744, 1.005, 1.126, 1.189, 1.123, 2.367], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 22.532}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.378, 0.869, 0.854, 1.47, 0.367, 1.609], beta: [1.3767, 1.0491, 0.8976, 1.0245, 0.7525, 0.9511], alpha_scale: 3.116}
  - {qam: 16, condition: los, snr_db: 17, rho: [0.287, 0.768, 0.833, 1.671, 0.394, 1.999], beta: [1.398, 1.0557, 0.8629, 1.0358, 0.5987, 0.9846], alpha_scale: 5.318}
  - {qam: 16, condition: los, snr_db: 21, rho: [0.269, 0.738, 0.879, 1.68, 0.429, 2.136], beta: [1.469, 1.0661, 0.8907, 1.0271, 0.5765, 0.9897], alpha_scale: 10.499}
  - {qam: 16, condition: los, snr_db: 25, rho: [0.223, 0.755, 0.88, 1.678, 0.435, 2.056], beta: [1.3737, 1.0692, 0.8816, 1.0379, 0.5465, 1.0002], alpha_scale: 24.667}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [0.657, 0.954, 1.081, 0.82, 1.07, 1.587], beta: [1.4966, 1.0608, 0.8923, 0.8323, 1.1651, 0.9496], alpha_scale: 3.64}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [0.612, 0.99, 0.94, 0.835, 1.41, 1.891], beta: [1.6191, 1.0423, 0.8801, 0.8286, 1.0879, 0.9859], alpha_scale: 5.885}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [0.624, 1.045, 0.952, 0.849, 1.421, 2.246], beta: [1.7111, 1.0437, 0.8833, 0.8346, 1.0488, 1.0007], alpha_scale: 11.411}
  - {qam: 16, condition: nlos, snr_db: 25, rho: [0.634, 1.034, 0.954, 0.865, 1.432, 2.266], beta: [1.7194, 1.0531, 0.8816, 0.8381, 1.0359, 1.0083], alpha_scale: 25.376}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.671, 0.488, 1.102, 0.627, 0.253, 1.214], beta: [1.5013, 1.1479, 0.9921, 0.866, 0.9224, 0.9804], alpha_scale: 5.183}
  - {qam: 64, condition: los, snr_db: 22, rho: [0.575, 0.439, 1.071, 0.682, 0.378, 1.722], beta: [1.704, 1.1514, 0.945, 0.8434, 0.968, 0.9947], alpha_scale: 10.258}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.63, 0.447, 1.061, 0.699, 0.385, 1.985], beta: [1.6967, 1.1559, 0.9466, 0.8403, 0.9626, 0.9969], alpha_scale: 18.639}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [0.616, 0.758, 1.18, 0.631, 0.375, 1.144], beta: [1.5131, 1.1061, 0.9947, 0.8661, 0.9831, 0.9907], alpha_scale: 6.122}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [0.552, 0.876, 1.035, 0.656, 0.39, 1.355], beta: [1.6082, 1.1317, 0.9426, 0.8555, 0.9851, 0.9997], alpha_scale: 12.627}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.552, 0.845, 1.058, 0.725, 0.392, 1.578], beta: [1.6214, 1.1262, 0.938, 0.8593, 0.9785, 1.002], alpha_scale: 23.291}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.056, 0.638, 1.17, 1.105, 0.983, 0.857], beta: [1.0865, 1.154, 1.0599, 0.8783, 0.9414, 1.0281], alpha_scale: 11.46}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.051, 0.629, 1.097, 1.162, 1.095, 0.729], beta: [1.2655, 1.142, 1.0457, 0.8236, 0.9866, 1.0214], alpha_scale: 16.842}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [0.675, 0.703, 0.561, 1.27, 0.14, 0.884], beta: [1.4423, 1.2107, 0.9969, 0.8752, 0.9056, 1.0136], alpha_scale: 12.909}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.759, 0.711, 0.593, 1.3, 0.145, 0.966], beta: [1.569, 1.1707, 0.9885, 0.8616, 0.92, 1.0171], alpha_scale: 19.556}
