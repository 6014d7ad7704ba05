# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 192
U: 12
K: 4
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: panel, B: 192, U: 12, separation: 0.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.627, 1.264, 1.555, 2.688], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.395}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.436, 1.051, 1.232, 2.837], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.443}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.025, 1.043, 1.078, 1.379], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 0.931}
  - {qam: 16, condition: nlos, snr_db: 1, rho: [0.447, 2.019, 1.044, 2.207], beta: [0.687, 1.0263, 0.9898, 1.0005], alpha_scale: 0.95}
  - {qam: 16, condition: nlos, snr_db: 5, rho: [0.488, 1.575, 1.406, 3.214], beta: [0.7683, 0.9924, 1.0169, 1.0089], alpha_scale: 0.801}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [0.485, 1.392, 1.642, 2.856], beta: [0.791, 1.0024, 1.0287, 1.0039], alpha_scale: 0.668}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [0.749, 1.057, 1.456, 1.94], beta: [0.9018, 1.0337, 1.0796, 1.0389], alpha_scale: 0.514}
  - {qam: 64, condition: nlos, snr_db: 6, rho: [1.615, 1.183, 1.009, 1.973], beta: [0.9798, 0.9862, 1.0091, 0.9987], alpha_scale: 0.873}
  - {qam: 64, condition: nlos, snr_db: 10, rho: [2.132, 1.414, 1.152, 2.894], beta: [0.9821, 1.0026, 0.9988, 1.0046], alpha_scale: 0.796}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [1.797, 1.54, 1.383, 3.256], beta: [1.008, 0.9972, 0.9866, 1.0089], alpha_scale: 0.659}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [1.702, 1.516, 1.34, 3.679], beta: [0.9784, 1.0182, 1.0302, 1.0173], alpha_scale: 0.485}
  - {qam: 256, condition: nlos, snr_db: 11, rho: [1.521, 1.087, 0.979, 1.693], beta: [1.0019, 0.9895, 1.0031, 0.9996], alpha_scale: 0.857}
  - {qam: 256, condition: nlos, snr_db: 15, rho: [1.805, 1.269, 1.151, 2.371], beta: [0.9992, 0.9922, 1.0015, 0.9997], alpha_scale: 0.834}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [1.969, 1.279, 1.46, 2.57], beta: [1.0048, 0.9813, 1.005, 1.0015], alpha_scale: 0.704}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [2.401, 1.349, 1.358, 3.153], beta: [1.0068, 1.0121, 0.9964, 0.9999], alpha_scale: 0.541}
