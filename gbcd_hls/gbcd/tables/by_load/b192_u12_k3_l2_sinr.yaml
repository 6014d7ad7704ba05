# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 192
U: 12
K: 3
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 192, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 192, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 0, rho: [1.125, 1.394, 2.643], beta: [1.0, 1.0, 1.0], alpha_scale: 2.687}
  - {qam: 4, condition: los, snr_db: 3, rho: [1.001, 1.131, 2.395], beta: [1.0, 1.0, 1.0], alpha_scale: 5.731}
  - {qam: 4, condition: los, snr_db: 7, rho: [1.003, 1.031, 1.386], beta: [1.0, 1.0, 1.0], alpha_scale: 13.527}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.413, 1.715, 3.247], beta: [1.0, 1.0, 1.0], alpha_scale: 2.095}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.007, 1.292, 1.541], beta: [1.0, 1.0, 1.0], alpha_scale: 2.259}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.0, 1.0, 1.0], beta: [1.0, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 1, rho: [0.454, 1.102, 2.765], beta: [0.8233, 0.9976, 0.9867], alpha_scale: 0.932}
  - {qam: 16, condition: los, snr_db: 5, rho: [0.319, 0.738, 3.016], beta: [0.9726, 0.8945, 1.0232], alpha_scale: 0.875}
  - {qam: 16, condition: los, snr_db: 9, rho: [0.338, 0.771, 4.225], beta: [1.0507, 0.8714, 1.0553], alpha_scale: 1.18}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.289, 0.894, 4.365], beta: [0.9376, 0.8645, 0.9992], alpha_scale: 3.564}
  - {qam: 16, condition: nlos, snr_db: 1, rho: [0.621, 1.819, 2.765], beta: [0.8483, 1.1161, 0.9838], alpha_scale: 0.955}
  - {qam: 16, condition: nlos, snr_db: 5, rho: [0.627, 2.547, 3.448], beta: [0.79, 1.0319, 1.0072], alpha_scale: 0.874}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [0.867, 5.006, 2.2], beta: [0.9142, 1.0627, 1.073], alpha_scale: 0.795}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [0.95, 0.942, 1.295], beta: [0.9979, 1.0265, 1.0514], alpha_scale: 0.965}
  - {qam: 64, condition: los, snr_db: 6, rho: [0.204, 1.223, 2.861], beta: [0.8274, 1.0184, 0.9895], alpha_scale: 0.92}
  - {qam: 64, condition: los, snr_db: 10, rho: [0.238, 1.167, 3.416], beta: [0.79, 0.9885, 1.0034], alpha_scale: 0.899}
  - {qam: 64, condition: los, snr_db: 14, rho: [0.188, 1.2, 2.034], beta: [0.8877, 0.8972, 1.0095], alpha_scale: 0.997}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.169, 1.195, 1.682], beta: [1.0243, 0.8599, 1.0379], alpha_scale: 3.162}
  - {qam: 64, condition: nlos, snr_db: 6, rho: [0.423, 1.79, 2.67], beta: [0.8282, 1.0418, 0.9952], alpha_scale: 0.935}
  - {qam: 64, condition: nlos, snr_db: 10, rho: [0.688, 1.926, 3.545], beta: [0.8168, 1.0239, 1.0029], alpha_scale: 0.903}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [0.709, 2.132, 3.309], beta: [0.8408, 1.0258, 1.0203], alpha_scale: 0.86}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [0.991, 1.215, 1.396], beta: [1.0007, 1.0221, 1.0122], alpha_scale: 0.965}
  - {qam: 256, condition: los, snr_db: 11, rho: [0.104, 1.169, 2.213], beta: [0.8253, 1.0059, 0.9965], alpha_scale: 0.914}
  - {qam: 256, condition: los, snr_db: 15, rho: [0.102, 1.64, 3.584], beta: [0.8156, 0.9944, 0.998], alpha_scale: 0.909}
  - {qam: 256, condition: los, snr_db: 19, rho: [0.098, 2.033, 2.159], beta: [0.8502, 0.9879, 0.9954], alpha_scale: 0.93}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.099, 1.346, 1.674], beta: [0.8692, 0.9499, 1.0124], alpha_scale: 2.416}
  - {qam: 256, condition: nlos, snr_db: 11, rho: [0.959, 1.362, 2.409], beta: [0.9129, 1.0112, 1.0003], alpha_scale: 0.928}
  - {qam: 256, condition: nlos, snr_db: 15, rho: [1.345, 1.781, 3.683], beta: [0.8777, 1.0099, 1.001], alpha_scale: 0.92}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [1.236, 2.488, 4.658], beta: [0.9228, 1.0012, 1.0032], alpha_scale: 0.854}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [1.07, 1.518, 1.481], beta: [0.9965, 1.0013, 1.0097], alpha_scale: 0.887}
