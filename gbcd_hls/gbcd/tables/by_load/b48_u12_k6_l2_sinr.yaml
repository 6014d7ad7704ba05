# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 48
U: 12
K: 6
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 48, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 48, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 1, rho: [0.894, 0.858, 0.599, 0.349, 0.981, 2.882], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.184}
  - {qam: 4, condition: los, snr_db: 5, rho: [0.745, 0.838, 0.644, 0.441, 0.997, 3.151], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.485}
  - {qam: 4, condition: los, snr_db: 9, rho: [0.657, 0.85, 0.812, 0.796, 1.069, 2.467], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 6.337}
  - {qam: 4, condition: los, snr_db: 13, rho: [1.048, 1.072, 1.086, 1.104, 1.18, 1.329], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 13.926}
  - {qam: 4, condition: nlos, snr_db: 1, rho: [1.06, 0.913, 1.078, 1.281, 1.059, 3.283], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.469}
  - {qam: 4, condition: nlos, snr_db: 5, rho: [1.369, 1.137, 1.056, 1.537, 1.278, 4.18], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.187}
  - {qam: 4, condition: nlos, snr_db: 9, rho: [1.004, 1.007, 1.028, 1.181, 1.459, 2.458], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 2.661}
  - {qam: 4, condition: nlos, snr_db: 13, rho: [1.0, 1.0, 1.0, 0.998, 0.998, 1.023], beta: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0], alpha_scale: 0.972}
  - {qam: 16, condition: los, snr_db: 7, rho: [1.171, 0.841, 0.726, 0.719, 1.122, 2.364], beta: [1.1656, 1.0124, 0.9389, 0.9005, 1.0901, 0.9764], alpha_scale: 1.013}
  - {qam: 16, condition: los, snr_db: 11, rho: [1.136, 0.806, 0.788, 0.714, 1.149, 2.535], beta: [1.1665, 1.0155, 0.9393, 0.8835, 1.069, 0.9895], alpha_scale: 0.986}
  - {qam: 16, condition: los, snr_db: 15, rho: [1.273, 0.864, 0.757, 0.722, 1.26, 3.082], beta: [1.1794, 1.0534, 0.938, 0.8554, 0.9823, 1.0141], alpha_scale: 1.588}
  - {qam: 16, condition: los, snr_db: 19, rho: [1.511, 0.877, 0.751, 0.751, 1.083, 2.883], beta: [1.359, 1.0807, 0.9588, 0.8293, 0.9834, 1.0253], alpha_scale: 4.795}
  - {qam: 16, condition: nlos, snr_db: 7, rho: [0.679, 1.179, 1.471, 0.959, 1.604, 2.417], beta: [0.9212, 0.9856, 0.925, 0.9376, 1.1142, 0.9656], alpha_scale: 1.118}
  - {qam: 16, condition: nlos, snr_db: 11, rho: [0.691, 1.169, 1.553, 1.043, 1.778, 2.609], beta: [0.9205, 0.985, 0.9264, 0.9129, 1.0818, 0.9785], alpha_scale: 1.005}
  - {qam: 16, condition: nlos, snr_db: 15, rho: [0.758, 1.195, 1.642, 1.11, 1.92, 2.748], beta: [0.9475, 0.9793, 0.9168, 0.901, 1.0466, 0.9918], alpha_scale: 0.917}
  - {qam: 16, condition: nlos, snr_db: 19, rho: [1.001, 0.99, 1.0, 1.032, 1.831, 1.474], beta: [0.9941, 0.9932, 0.993, 0.986, 0.8577, 0.9971], alpha_scale: 0.595}
  - {qam: 64, condition: los, snr_db: 12, rho: [1.126, 0.918, 0.89, 0.669, 1.093, 2.51], beta: [1.2564, 1.066, 0.918, 0.9212, 1.0286, 1.0054], alpha_scale: 1.01}
  - {qam: 64, condition: los, snr_db: 16, rho: [1.268, 0.677, 1.169, 0.695, 1.039, 3.424], beta: [1.4079, 1.0766, 0.9162, 0.8876, 1.0087, 1.0158], alpha_scale: 1.0}
  - {qam: 64, condition: los, snr_db: 20, rho: [1.292, 0.695, 1.411, 0.525, 0.716, 3.913], beta: [1.4694, 1.1078, 0.9276, 0.8578, 0.963, 1.021], alpha_scale: 1.377}
  - {qam: 64, condition: los, snr_db: 24, rho: [1.224, 0.726, 1.243, 0.484, 0.752, 3.957], beta: [1.513, 1.1052, 1.0078, 0.8278, 0.9133, 1.0258], alpha_scale: 4.351}
  - {qam: 64, condition: nlos, snr_db: 12, rho: [1.04, 1.284, 1.198, 1.304, 1.177, 2.21], beta: [0.982, 0.9458, 0.9701, 0.9903, 1.0354, 0.9933], alpha_scale: 1.096}
  - {qam: 64, condition: nlos, snr_db: 16, rho: [1.524, 1.841, 0.792, 1.189, 1.874, 3.831], beta: [0.9787, 0.949, 0.9907, 0.9879, 1.0122, 0.9981], alpha_scale: 1.032}
  - {qam: 64, condition: nlos, snr_db: 20, rho: [0.209, 1.085, 1.572, 1.504, 1.762, 3.409], beta: [0.8118, 0.9814, 0.9866, 0.9875, 0.9924, 0.9993], alpha_scale: 0.937}
  - {qam: 64, condition: nlos, snr_db: 24, rho: [0.288, 0.97, 1.273, 1.298, 1.48, 2.331], beta: [0.9013, 1.0095, 1.0101, 0.9786, 0.9826, 0.9893], alpha_scale: 0.994}
  - {qam: 256, condition: los, snr_db: 17, rho: [0.937, 0.717, 1.231, 0.687, 1.004, 2.07], beta: [1.1421, 1.0578, 0.9754, 0.9269, 1.0124, 1.0019], alpha_scale: 1.011}
  - {qam: 256, condition: los, snr_db: 21, rho: [1.183, 0.799, 1.03, 0.644, 1.055, 3.356], beta: [1.3628, 1.08, 0.9405, 0.9204, 1.0048, 1.0065], alpha_scale: 1.024}
  - {qam: 256, condition: los, snr_db: 25, rho: [1.354, 0.839, 0.904, 0.589, 1.064, 3.424], beta: [1.3641, 1.0897, 0.9401, 0.9173, 0.9988, 1.0063], alpha_scale: 1.271}
  - {qam: 256, condition: nlos, snr_db: 17, rho: [1.3, 0.964, 1.213, 1.109, 1.088, 1.954], beta: [0.9709, 0.9996, 0.9907, 0.9802, 1.0128, 0.9995], alpha_scale: 1.1}
  - {qam: 256, condition: nlos, snr_db: 21, rho: [1.921, 0.713, 1.745, 0.909, 1.568, 3.354], beta: [0.9728, 1.032, 0.9892, 0.9638, 1.0087, 0.9977], alpha_scale: 1.085}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.767, 0.726, 1.62, 0.916, 1.706, 3.518], beta: [0.9721, 1.0307, 0.989, 0.9591, 1.0099, 1.0058], alpha_scale: 1.016}
