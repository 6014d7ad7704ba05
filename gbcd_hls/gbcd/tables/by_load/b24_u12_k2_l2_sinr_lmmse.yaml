# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 24
U: 12
K: 2
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: umi-nlos, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 4, rho: [1.78, 2.535], beta: [1.0, 1.0], alpha_scale: 1.509}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [1.963, 2.969], beta: [1.0, 1.0], alpha_scale: 1.307}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [2.376, 2.966], beta: [1.0, 1.0], alpha_scale: 1.348}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [1.439, 1.563], beta: [1.0, 1.0], alpha_scale: 1.645}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [1.453, 2.152], beta: [0.9004, 1.0144], alpha_scale: 0.923}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [1.893, 3.143], beta: [0.9461, 0.9955], alpha_scale: 0.728}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [2.157, 3.622], beta: [0.9633, 0.9784], alpha_scale: 0.54}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [1.777, 1.802], beta: [0.994, 1.0418], alpha_scale: 0.473}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [1.231, 1.829], beta: [0.9669, 1.0076], alpha_scale: 0.858}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [1.843, 2.602], beta: [0.9834, 1.0012], alpha_scale: 0.772}
  - {qam: 64, condition: nlos, snr_db: 23, rho: [2.043, 3.785], beta: [0.9871, 1.0026], alpha_scale: 0.572}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [2.104, 3.384], beta: [0.9957, 0.9997], alpha_scale: 0.539}
  - {qam: 256, condition: nlos, snr_db: 20, rho: [1.102, 1.634], beta: [0.9894, 1.0021], alpha_scale: 0.842}
  - {qam: 256, condition: nlos, snr_db: 24, rho: [1.73, 2.493], beta: [0.9941, 1.0011], alpha_scale: 0.811}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.841, 2.61], beta: [0.9953, 1.0002], alpha_scale: 0.773}
