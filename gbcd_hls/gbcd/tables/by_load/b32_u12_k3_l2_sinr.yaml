# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 32
U: 12
K: 3
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 32, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 32, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 3, rho: [0.679, 1.018, 2.907], beta: [1.0, 1.0, 1.0], alpha_scale: 2.297}
  - {qam: 4, condition: los, snr_db: 7, rho: [0.659, 1.122, 2.469], beta: [1.0, 1.0, 1.0], alpha_scale: 2.742}
  - {qam: 4, condition: los, snr_db: 11, rho: [0.669, 1.029, 2.301], beta: [1.0, 1.0, 1.0], alpha_scale: 6.98}
  - {qam: 4, condition: los, snr_db: 15, rho: [0.62, 1.092, 2.179], beta: [1.0, 1.0, 1.0], alpha_scale: 17.897}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.276, 1.147, 3.092], beta: [1.0, 1.0, 1.0], alpha_scale: 2.717}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.042, 1.604, 3.98], beta: [1.0, 1.0, 1.0], alpha_scale: 2.399}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [0.969, 1.531, 2.124], beta: [1.0, 1.0, 1.0], alpha_scale: 2.712}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [1.018, 1.163, 1.503], beta: [1.0, 1.0, 1.0], alpha_scale: 1.884}
  - {qam: 16, condition: los, snr_db: 9, rho: [0.384, 0.86, 2.919], beta: [0.9222, 0.9537, 1.0004], alpha_scale: 1.075}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.365, 0.805, 3.228], beta: [0.9252, 0.8844, 1.0139], alpha_scale: 1.124}
  - {qam: 16, condition: los, snr_db: 17, rho: [0.304, 0.809, 3.365], beta: [1.0823, 0.7813, 1.0513], alpha_scale: 2.553}
  - {qam: 16, condition: los, snr_db: 21, rho: [0.299, 0.832, 2.619], beta: [1.1218, 0.7839, 1.0456], alpha_scale: 7.707}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [0.384, 1.207, 2.625], beta: [0.6855, 1.0001, 0.9992], alpha_scale: 1.268}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [0.396, 1.238, 3.173], beta: [0.8021, 0.9313, 1.0222], alpha_scale: 1.201}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [0.362, 1.131, 2.705], beta: [0.8621, 0.8753, 1.043], alpha_scale: 1.544}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [0.357, 0.966, 2.501], beta: [0.9558, 0.8307, 1.0426], alpha_scale: 3.696}
  - {qam: 64, condition: los, snr_db: 14, rho: [0.177, 0.805, 2.702], beta: [0.8058, 0.9644, 1.0014], alpha_scale: 1.105}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.167, 0.629, 3.26], beta: [0.845, 0.9186, 1.0071], alpha_scale: 1.252}
  - {qam: 64, condition: los, snr_db: 22, rho: [0.152, 0.588, 2.992], beta: [0.9418, 0.8596, 1.0109], alpha_scale: 2.462}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.15, 0.57, 2.523], beta: [0.9624, 0.8399, 1.0178], alpha_scale: 5.34}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [0.178, 0.923, 2.201], beta: [0.8149, 0.9523, 1.0079], alpha_scale: 1.466}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [0.172, 0.983, 3.007], beta: [0.8329, 0.9195, 1.0163], alpha_scale: 1.821}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [0.169, 1.026, 3.085], beta: [0.8713, 0.8969, 1.0206], alpha_scale: 2.966}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.166, 1.038, 2.808], beta: [0.88, 0.8886, 1.0231], alpha_scale: 5.344}
  - {qam: 256, condition: los, snr_db: 19, rho: [0.087, 1.021, 1.938], beta: [0.7889, 0.9725, 1.0038], alpha_scale: 1.193}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.086, 1.169, 2.99], beta: [0.8007, 0.9568, 1.0055], alpha_scale: 1.399}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.084, 1.19, 2.935], beta: [0.7992, 0.9479, 1.0087], alpha_scale: 1.705}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [0.081, 1.023, 1.522], beta: [0.8191, 0.9377, 1.0117], alpha_scale: 2.067}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [0.081, 1.062, 2.206], beta: [0.8238, 0.9299, 1.0138], alpha_scale: 3.453}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.081, 1.082, 2.461], beta: [0.8266, 0.9264, 1.0137], alpha_scale: 4.789}
