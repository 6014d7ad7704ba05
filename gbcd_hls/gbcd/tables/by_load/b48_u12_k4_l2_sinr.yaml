# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 48
U: 12
K: 4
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
  - {qam: 4, condition: los, snr_db: 1, rho: [0.979, 0.384, 0.972, 2.871], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.17}
  - {qam: 4, condition: los, snr_db: 5, rho: [0.789, 0.493, 1.006, 3.143], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.487}
  - {qam: 4, condition: los, snr_db: 9, rho: [0.643, 0.706, 1.083, 2.455], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 6.333}
  - {qam: 4, condition: los, snr_db: 13, rho: [1.028, 1.123, 1.238, 1.571], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 13.964}
  - {qam: 4, condition: nlos, snr_db: 1, rho: [0.885, 0.92, 1.219, 3.123], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.496}
  - {qam: 4, condition: nlos, snr_db: 5, rho: [1.276, 1.036, 1.507, 3.733], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.191}
  - {qam: 4, condition: nlos, snr_db: 9, rho: [1.032, 0.966, 1.546, 2.307], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.659}
  - {qam: 4, condition: nlos, snr_db: 13, rho: [1.0, 1.0, 1.0, 1.0], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 7, rho: [0.397, 0.71, 1.008, 2.95], beta: [0.8885, 0.9102, 1.0372, 0.9799], alpha_scale: 1.008}
  - {qam: 16, condition: los, snr_db: 11, rho: [0.343, 0.712, 0.801, 3.709], beta: [1.0628, 0.9142, 0.9019, 1.0097], alpha_scale: 0.984}
  - {qam: 16, condition: los, snr_db: 15, rho: [0.326, 0.801, 0.796, 3.346], beta: [1.1771, 0.9744, 0.8342, 1.0213], alpha_scale: 1.728}
  - {qam: 16, condition: los, snr_db: 19, rho: [0.323, 0.845, 0.816, 3.851], beta: [1.2079, 1.0286, 0.7705, 1.0709], alpha_scale: 5.681}
  - {qam: 16, condition: nlos, snr_db: 7, rho: [0.638, 0.927, 1.7, 2.413], beta: [0.8948, 0.9121, 1.0923, 0.9665], alpha_scale: 1.12}
  - {qam: 16, condition: nlos, snr_db: 11, rho: [0.693, 1.15, 2.12, 2.992], beta: [0.8607, 0.8796, 1.0807, 0.9783], alpha_scale: 0.998}
  - {qam: 16, condition: nlos, snr_db: 15, rho: [0.467, 1.2, 2.1, 3.0], beta: [0.82, 1.0, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: nlos, snr_db: 19, rho: [1.07, 1.138, 1.666, 1.205], beta: [0.9645, 0.9725, 0.8909, 0.9331], alpha_scale: 0.812}
  - {qam: 64, condition: los, snr_db: 12, rho: [0.162, 0.789, 1.014, 2.559], beta: [0.8635, 0.919, 1.01, 0.9973], alpha_scale: 1.015}
  - {qam: 64, condition: los, snr_db: 16, rho: [0.157, 0.676, 1.072, 2.776], beta: [0.9008, 0.9183, 0.9815, 1.0092], alpha_scale: 1.037}
  - {qam: 64, condition: los, snr_db: 20, rho: [0.135, 0.333, 0.85, 2.693], beta: [1.0112, 0.8918, 0.9251, 1.0171], alpha_scale: 1.586}
  - {qam: 64, condition: los, snr_db: 24, rho: [0.13, 0.245, 0.919, 2.183], beta: [1.019, 0.8472, 0.8876, 1.0222], alpha_scale: 4.897}
  - {qam: 64, condition: nlos, snr_db: 12, rho: [0.195, 1.085, 1.22, 2.306], beta: [0.808, 0.9229, 1.0331, 0.9952], alpha_scale: 1.102}
  - {qam: 64, condition: nlos, snr_db: 16, rho: [0.2, 1.131, 1.481, 3.363], beta: [0.8129, 0.9229, 1.0085, 1.0036], alpha_scale: 1.045}
  - {qam: 64, condition: nlos, snr_db: 20, rho: [0.184, 1.157, 1.593, 3.339], beta: [0.8239, 0.923, 1.0013, 1.0149], alpha_scale: 1.04}
  - {qam: 64, condition: nlos, snr_db: 24, rho: [0.179, 1.139, 1.194, 2.64], beta: [0.8579, 0.906, 0.9888, 1.0233], alpha_scale: 1.462}
  - {qam: 256, condition: los, snr_db: 17, rho: [0.073, 0.848, 0.97, 2.018], beta: [0.8571, 0.9157, 1.0011, 1.0024], alpha_scale: 1.015}
  - {qam: 256, condition: los, snr_db: 21, rho: [0.072, 1.007, 0.975, 3.646], beta: [0.8968, 0.8948, 0.995, 1.0051], alpha_scale: 1.048}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.07, 1.131, 0.955, 3.132], beta: [0.9192, 0.8963, 0.9785, 1.0099], alpha_scale: 1.443}
  - {qam: 256, condition: nlos, snr_db: 17, rho: [0.081, 0.739, 1.023, 1.924], beta: [0.8531, 0.9112, 1.0135, 1.0021], alpha_scale: 1.122}
  - {qam: 256, condition: nlos, snr_db: 21, rho: [0.076, 0.623, 1.154, 3.336], beta: [0.8639, 0.9142, 0.9999, 1.0031], alpha_scale: 1.142}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.078, 0.541, 1.063, 3.253], beta: [0.8638, 0.9106, 0.9909, 1.0078], alpha_scale: 1.255}
