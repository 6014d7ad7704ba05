# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 24
U: 12
K: 4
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
  - {qam: 4, condition: los, snr_db: 4, rho: [0.793, 0.524, 0.98, 2.587], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.465}
  - {qam: 4, condition: los, snr_db: 8, rho: [0.651, 0.772, 1.047, 2.712], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 3.069}
  - {qam: 4, condition: los, snr_db: 12, rho: [0.661, 0.805, 1.081, 2.902], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 7.898}
  - {qam: 4, condition: los, snr_db: 16, rho: [0.663, 0.803, 1.046, 2.796], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 19.216}
  - {qam: 4, condition: nlos, snr_db: 4, rho: [1.117, 0.843, 1.225, 3.075], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 3.15}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [1.104, 0.975, 1.48, 3.586], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.726}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [0.942, 1.132, 1.219, 2.974], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 3.216}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [0.942, 1.132, 1.219, 2.974], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 3.216}
  - {qam: 16, condition: los, snr_db: 10, rho: [0.345, 0.773, 1.091, 2.284], beta: [0.9639, 0.8604, 1.0444, 0.9932], alpha_scale: 1.197}
  - {qam: 16, condition: los, snr_db: 14, rho: [0.31, 0.808, 1.071, 2.765], beta: [1.1928, 0.8841, 0.9344, 1.0362], alpha_scale: 1.336}
  - {qam: 16, condition: los, snr_db: 18, rho: [0.304, 0.922, 0.785, 3.824], beta: [1.1722, 0.9907, 0.8089, 1.0521], alpha_scale: 2.85}
  - {qam: 16, condition: los, snr_db: 22, rho: [0.301, 0.9, 0.765, 3.171], beta: [1.1961, 0.9969, 0.7858, 1.0557], alpha_scale: 8.154}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [0.355, 0.868, 1.291, 2.19], beta: [0.9634, 0.8712, 1.0591, 0.9809], alpha_scale: 1.483}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [0.377, 0.889, 1.385, 2.937], beta: [1.0357, 0.854, 1.0027, 1.0058], alpha_scale: 1.458}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [0.353, 0.861, 1.321, 2.913], beta: [1.0522, 0.8557, 0.9652, 1.0283], alpha_scale: 1.795}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [0.345, 0.853, 1.345, 2.73], beta: [1.1126, 0.8452, 0.9487, 1.0285], alpha_scale: 4.145}
  - {qam: 64, condition: los, snr_db: 15, rho: [0.14, 0.435, 0.784, 2.197], beta: [1.0172, 0.8667, 0.9897, 1.0027], alpha_scale: 1.265}
  - {qam: 64, condition: los, snr_db: 19, rho: [0.136, 0.417, 0.784, 3.566], beta: [1.0257, 0.8754, 0.9539, 1.0079], alpha_scale: 1.466}
  - {qam: 64, condition: los, snr_db: 23, rho: [0.127, 0.262, 0.838, 3.128], beta: [1.1123, 0.8327, 0.9158, 1.0112], alpha_scale: 2.823}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.129, 0.247, 0.802, 2.835], beta: [1.1212, 0.8341, 0.8979, 1.0171], alpha_scale: 4.318}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [0.144, 1.238, 0.765, 2.122], beta: [0.9742, 0.9171, 0.9767, 1.0066], alpha_scale: 1.711}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [0.139, 1.25, 0.784, 3.179], beta: [1.0019, 0.9052, 0.9529, 1.0145], alpha_scale: 2.241}
  - {qam: 64, condition: nlos, snr_db: 23, rho: [0.138, 1.193, 0.791, 3.564], beta: [1.0335, 0.9116, 0.9325, 1.0158], alpha_scale: 3.598}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.14, 1.185, 0.794, 3.287], beta: [1.048, 0.9109, 0.9237, 1.0191], alpha_scale: 5.201}
  - {qam: 256, condition: los, snr_db: 20, rho: [0.069, 1.039, 0.849, 1.95], beta: [0.9438, 0.9017, 0.9889, 1.0065], alpha_scale: 1.385}
  - {qam: 256, condition: los, snr_db: 24, rho: [0.068, 0.895, 0.952, 2.696], beta: [0.9946, 0.8802, 0.9838, 1.0071], alpha_scale: 1.768}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.066, 0.224, 0.995, 2.791], beta: [1.0037, 0.8716, 0.9726, 1.0052], alpha_scale: 1.95}
  - {qam: 256, condition: nlos, snr_db: 20, rho: [0.067, 1.138, 0.888, 1.464], beta: [0.9918, 0.8885, 0.9811, 1.0135], alpha_scale: 2.449}
  - {qam: 256, condition: nlos, snr_db: 24, rho: [0.067, 1.089, 0.772, 2.212], beta: [0.9925, 0.8938, 0.9704, 1.0112], alpha_scale: 4.229}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.066, 1.069, 0.667, 2.421], beta: [0.994, 0.8956, 0.9669, 1.0113], alpha_scale: 4.975}
