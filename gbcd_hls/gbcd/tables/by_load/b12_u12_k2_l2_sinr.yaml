# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 12
U: 12
K: 2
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
  - {qam: 4, condition: los, snr_db: 7, rho: [0.878, 2.008], beta: [1.0, 1.0], alpha_scale: 4.518}
  - {qam: 4, condition: los, snr_db: 11, rho: [0.922, 2.449], beta: [1.0, 1.0], alpha_scale: 6.618}
  - {qam: 4, condition: los, snr_db: 15, rho: [0.943, 2.342], beta: [1.0, 1.0], alpha_scale: 15.124}
  - {qam: 4, condition: los, snr_db: 19, rho: [0.924, 2.254], beta: [1.0, 1.0], alpha_scale: 37.204}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [0.894, 1.996], beta: [1.0, 1.0], alpha_scale: 5.523}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [0.968, 2.591], beta: [1.0, 1.0], alpha_scale: 6.62}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [0.925, 2.667], beta: [1.0, 1.0], alpha_scale: 12.302}
  - {qam: 4, condition: nlos, snr_db: 19, rho: [0.918, 2.686], beta: [1.0, 1.0], alpha_scale: 28.597}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.343, 1.322], beta: [0.931, 0.9537], alpha_scale: 4.159}
  - {qam: 16, condition: los, snr_db: 17, rho: [0.356, 1.619], beta: [0.8729, 0.9604], alpha_scale: 8.445}
  - {qam: 16, condition: los, snr_db: 21, rho: [0.365, 1.823], beta: [0.8444, 0.9692], alpha_scale: 19.094}
  - {qam: 16, condition: los, snr_db: 25, rho: [0.369, 1.887], beta: [0.8406, 0.9708], alpha_scale: 46.178}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [0.315, 1.232], beta: [0.9918, 0.9466], alpha_scale: 5.18}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [0.332, 1.411], beta: [0.9115, 0.9492], alpha_scale: 10.665}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [0.335, 1.565], beta: [0.9004, 0.955], alpha_scale: 24.63}
  - {qam: 16, condition: nlos, snr_db: 25, rho: [0.337, 1.628], beta: [0.8837, 0.9575], alpha_scale: 59.493}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.156, 1.006], beta: [0.9298, 0.9989], alpha_scale: 8.628}
  - {qam: 64, condition: los, snr_db: 22, rho: [0.158, 1.088], beta: [0.9131, 0.9968], alpha_scale: 19.941}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.158, 1.098], beta: [0.905, 0.9998], alpha_scale: 38.716}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [0.148, 0.897], beta: [0.9625, 0.9972], alpha_scale: 11.109}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [0.15, 0.954], beta: [0.9403, 1.0008], alpha_scale: 26.267}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.151, 0.967], beta: [0.9384, 0.9999], alpha_scale: 51.5}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.072, 0.154], beta: [0.9277, 1.009], alpha_scale: 21.078}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.073, 0.132], beta: [0.9258, 0.9832], alpha_scale: 33.079}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [0.071, 0.829], beta: [0.9458, 1.0282], alpha_scale: 26.056}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.071, 0.881], beta: [0.9469, 1.0317], alpha_scale: 41.934}
