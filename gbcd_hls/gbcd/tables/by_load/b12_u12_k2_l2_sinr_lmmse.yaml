# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 12
U: 12
K: 2
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: umi-nlos, B: 12, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.743, 1.896], beta: [1.0, 1.0], alpha_scale: 1.507}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [1.747, 2.242], beta: [1.0, 1.0], alpha_scale: 1.152}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [1.578, 2.373], beta: [1.0, 1.0], alpha_scale: 0.959}
  - {qam: 4, condition: nlos, snr_db: 19, rho: [1.564, 1.386], beta: [1.0, 1.0], alpha_scale: 0.94}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.232, 1.551], beta: [0.8817, 1.0249], alpha_scale: 0.911}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [1.676, 1.782], beta: [0.9183, 1.0128], alpha_scale: 0.78}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [2.033, 2.103], beta: [0.9356, 1.0181], alpha_scale: 0.547}
  - {qam: 16, condition: nlos, snr_db: 25, rho: [2.221, 1.739], beta: [0.9593, 0.962], alpha_scale: 0.383}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [1.069, 1.225], beta: [0.951, 1.0106], alpha_scale: 0.777}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [1.373, 1.457], beta: [0.9698, 1.0063], alpha_scale: 0.776}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [1.763, 1.398], beta: [0.9779, 1.0046], alpha_scale: 0.718}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [1.01, 1.052], beta: [0.9789, 1.0058], alpha_scale: 0.7}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.076, 1.168], beta: [0.9848, 1.0014], alpha_scale: 0.718}
