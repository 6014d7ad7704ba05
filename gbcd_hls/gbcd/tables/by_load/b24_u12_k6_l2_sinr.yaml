# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 24
U: 12
K: 6
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 4, rho: [0.898, 0.795, 0.602, 0.478, 0.988, 2.677], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.496}
  - {qam: 4, condition: los, snr_db: 8, rho: [0.706, 0.799, 0.75, 0.699, 1.058, 2.898], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 3.055}
  - {qam: 4, condition: los, snr_db: 12, rho: [0.657, 0.76, 0.845, 0.918, 1.043, 3.09], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 7.736}
  - {qam: 4, condition: los, snr_db: 16, rho: [0.698, 0.8, 0.875, 1.047, 0.945, 3.08], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 18.844}
  - {qam: 4, condition: nlos, snr_db: 4, rho: [1.069, 1.202, 1.657, 1.378, 0.912, 2.565], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 3.095}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [0.928, 1.114, 1.119, 1.542, 1.099, 3.682], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.676}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [0.962, 1.089, 1.104, 1.382, 1.07, 3.443], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.864}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [0.929, 0.993, 1.008, 1.259, 1.007, 2.52], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.773}
  - {qam: 16, condition: los, snr_db: 10, rho: [1.304, 0.791, 0.812, 0.693, 1.144, 2.365], beta: [1.1878, 1.0698, 0.8944, 0.8602, 1.0852, 0.9822], alpha_scale: 1.176}
  - {qam: 16, condition: los, snr_db: 14, rho: [1.258, 0.834, 0.823, 0.733, 1.248, 3.383], beta: [1.3316, 1.0331, 0.8568, 0.8359, 1.0536, 1.0191], alpha_scale: 1.252}
  - {qam: 16, condition: los, snr_db: 18, rho: [1.383, 0.852, 0.819, 0.751, 1.238, 3.484], beta: [1.3511, 1.0578, 0.9094, 0.8166, 1.0308, 1.025], alpha_scale: 2.619}
  - {qam: 16, condition: los, snr_db: 22, rho: [1.525, 0.801, 0.799, 0.757, 1.126, 3.204], beta: [1.4619, 1.0776, 0.9042, 0.812, 1.0048, 1.05], alpha_scale: 7.576}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [0.665, 1.144, 0.826, 1.297, 1.149, 2.174], beta: [1.1827, 1.0536, 0.8781, 0.9038, 1.1285, 0.9777], alpha_scale: 1.445}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [0.403, 1.009, 0.884, 1.247, 1.451, 3.499], beta: [1.0804, 1.0116, 0.8632, 0.9626, 1.0523, 0.9891], alpha_scale: 1.302}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [0.342, 1.027, 0.935, 1.054, 1.481, 4.353], beta: [1.1161, 1.0776, 0.8511, 0.9167, 1.0101, 0.9965], alpha_scale: 1.273}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [0.306, 0.985, 0.951, 0.811, 1.285, 4.675], beta: [1.2409, 1.0484, 0.8345, 0.8696, 1.0177, 1.0338], alpha_scale: 2.51}
  - {qam: 64, condition: los, snr_db: 15, rho: [1.242, 0.633, 1.096, 0.628, 0.972, 2.188], beta: [1.3153, 1.1115, 0.9347, 0.8536, 1.04, 1.0035], alpha_scale: 1.223}
  - {qam: 64, condition: los, snr_db: 19, rho: [1.185, 0.598, 0.978, 0.685, 1.106, 2.791], beta: [1.3479, 1.1266, 0.9273, 0.8601, 1.0141, 1.0143], alpha_scale: 1.385}
  - {qam: 64, condition: los, snr_db: 23, rho: [0.938, 0.603, 1.026, 0.463, 0.743, 2.961], beta: [1.4363, 1.172, 0.9442, 0.8469, 0.9572, 1.0161], alpha_scale: 2.43}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.582, 0.697, 1.472, 0.3, 0.812, 3.134], beta: [1.5605, 1.0594, 1.0016, 0.8049, 0.9386, 1.0146], alpha_scale: 3.848}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [0.879, 0.955, 1.162, 0.772, 1.124, 1.939], beta: [1.2503, 1.0195, 0.9082, 0.9432, 1.0332, 0.9968], alpha_scale: 1.559}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [0.815, 0.928, 1.385, 0.728, 1.396, 2.863], beta: [1.3463, 0.9987, 0.9013, 0.9376, 1.017, 1.0079], alpha_scale: 1.696}
  - {qam: 64, condition: nlos, snr_db: 23, rho: [0.686, 0.922, 1.397, 0.726, 1.354, 3.667], beta: [1.4582, 0.9734, 0.906, 0.9334, 1.0041, 1.0145], alpha_scale: 2.136}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.708, 0.901, 1.377, 0.722, 1.267, 3.256], beta: [1.4833, 0.9947, 0.9164, 0.9207, 1.0006, 1.0193], alpha_scale: 3.032}
  - {qam: 256, condition: los, snr_db: 20, rho: [0.653, 0.869, 1.145, 0.236, 0.903, 1.963], beta: [1.4462, 1.0492, 0.9417, 0.8708, 1.0148, 1.0017], alpha_scale: 1.29}
  - {qam: 256, condition: los, snr_db: 24, rho: [0.685, 1.059, 1.127, 0.237, 0.897, 2.914], beta: [1.4923, 1.0628, 0.9408, 0.8748, 1.0035, 1.006], alpha_scale: 1.492}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.685, 1.059, 1.127, 0.237, 0.897, 2.914], beta: [1.4923, 1.0628, 0.9408, 0.8748, 1.0035, 1.006], alpha_scale: 1.492}
  - {qam: 256, condition: nlos, snr_db: 20, rho: [0.548, 0.968, 0.181, 1.192, 0.744, 1.777], beta: [1.4045, 0.9935, 0.8552, 0.9713, 1.0068, 1.0054], alpha_scale: 1.76}
  - {qam: 256, condition: nlos, snr_db: 24, rho: [0.615, 0.936, 0.186, 1.379, 0.723, 2.58], beta: [1.422, 1.0064, 0.8652, 0.9729, 0.9942, 1.0049], alpha_scale: 2.289}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.607, 0.935, 0.19, 1.419, 0.723, 2.8], beta: [1.4167, 1.0057, 0.8654, 0.9747, 0.992, 1.0064], alpha_scale: 2.449}
