# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 192
U: 12
K: 4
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
  - {qam: 4, condition: los, snr_db: 0, rho: [1.076, 1.068, 1.367, 2.625], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.548}
  - {qam: 4, condition: los, snr_db: 3, rho: [1.001, 1.005, 1.15, 1.832], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 5.458}
  - {qam: 4, condition: los, snr_db: 7, rho: [1.0, 1.0, 1.011, 1.396], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 12.67}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.028, 1.392, 1.922, 3.507], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.195}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.001, 1.01, 1.216, 1.456], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.433}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.0, 1.0, 1.0, 1.0], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 1, rho: [0.458, 0.855, 1.226, 2.272], beta: [0.8216, 0.9133, 1.0785, 0.9595], alpha_scale: 0.926}
  - {qam: 16, condition: los, snr_db: 5, rho: [0.333, 0.718, 1.032, 3.448], beta: [0.9968, 0.9562, 0.9783, 1.0233], alpha_scale: 0.864}
  - {qam: 16, condition: los, snr_db: 9, rho: [0.389, 0.858, 0.93, 2.837], beta: [1.0414, 1.0735, 0.8493, 1.0805], alpha_scale: 1.13}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.483, 0.983, 0.887, 2.235], beta: [1.0357, 1.0003, 0.948, 1.0567], alpha_scale: 3.653}
  - {qam: 16, condition: nlos, snr_db: 1, rho: [0.498, 0.891, 1.894, 2.875], beta: [0.9053, 0.9785, 1.0932, 0.9944], alpha_scale: 0.954}
  - {qam: 16, condition: nlos, snr_db: 5, rho: [0.58, 1.143, 2.418, 3.318], beta: [0.8815, 1.0274, 1.0299, 0.9999], alpha_scale: 0.887}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [0.7, 1.075, 2.502, 3.05], beta: [0.9485, 1.0158, 1.0234, 1.0394], alpha_scale: 0.862}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.0, 0.999, 1.022, 1.008], beta: [0.9986, 0.9983, 1.0073, 0.9799], alpha_scale: 0.957}
  - {qam: 64, condition: los, snr_db: 6, rho: [0.255, 1.288, 1.143, 2.106], beta: [0.8379, 0.9225, 1.0445, 0.9891], alpha_scale: 0.918}
  - {qam: 64, condition: los, snr_db: 10, rho: [0.259, 0.806, 1.248, 3.298], beta: [0.8307, 0.9517, 0.9912, 0.9917], alpha_scale: 0.88}
  - {qam: 64, condition: los, snr_db: 14, rho: [0.254, 0.816, 1.132, 2.586], beta: [0.9044, 0.951, 0.9719, 1.0323], alpha_scale: 1.021}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.212, 0.94, 1.36, 2.802], beta: [0.9213, 0.9397, 0.9401, 1.0633], alpha_scale: 3.171}
  - {qam: 64, condition: nlos, snr_db: 6, rho: [0.287, 0.969, 1.666, 2.625], beta: [0.96, 0.9429, 1.0491, 0.9935], alpha_scale: 0.943}
  - {qam: 64, condition: nlos, snr_db: 10, rho: [0.412, 1.127, 1.981, 3.831], beta: [0.8534, 1.0048, 1.0215, 1.0044], alpha_scale: 0.907}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [0.631, 1.276, 2.434, 3.785], beta: [0.9227, 1.0073, 0.9976, 0.9923], alpha_scale: 0.869}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [1.006, 1.033, 1.327, 1.632], beta: [0.9998, 1.0038, 1.0131, 0.9989], alpha_scale: 0.965}
  - {qam: 256, condition: los, snr_db: 11, rho: [0.095, 1.135, 0.949, 2.277], beta: [0.847, 0.9783, 1.0013, 0.9974], alpha_scale: 0.909}
  - {qam: 256, condition: los, snr_db: 15, rho: [0.082, 1.587, 0.942, 2.731], beta: [0.8633, 0.9691, 0.9991, 0.9947], alpha_scale: 0.908}
  - {qam: 256, condition: los, snr_db: 19, rho: [0.088, 1.573, 0.983, 2.494], beta: [0.8766, 0.9755, 0.9968, 0.994], alpha_scale: 0.939}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.09, 1.911, 0.724, 2.954], beta: [0.8841, 0.9715, 0.9844, 1.0285], alpha_scale: 2.327}
  - {qam: 256, condition: nlos, snr_db: 11, rho: [0.082, 1.365, 1.318, 2.472], beta: [0.9176, 0.9901, 1.0069, 0.9983], alpha_scale: 0.929}
  - {qam: 256, condition: nlos, snr_db: 15, rho: [0.155, 0.985, 1.879, 3.466], beta: [0.8818, 0.9762, 1.009, 1.0014], alpha_scale: 0.921}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [0.166, 1.126, 2.831, 4.698], beta: [0.8747, 0.9928, 1.0031, 1.0029], alpha_scale: 0.882}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [0.836, 1.084, 1.885, 1.463], beta: [0.9998, 1.0017, 1.0018, 0.9932], alpha_scale: 0.858}
