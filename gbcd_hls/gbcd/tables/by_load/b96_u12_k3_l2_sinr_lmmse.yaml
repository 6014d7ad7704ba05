# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 2
B: 96
U: 12
K: 3
L: 2
order: sinr
init: lmmse
training:
  nlos:
    channel: {name: panel, B: 96, U: 12, separation: 0.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: nlos, snr_db: 0, rho: [2.109, 1.052, 2.404], beta: [1.0, 1.0, 1.0], alpha_scale: 1.381}
  - {qam: 4, condition: nlos, snr_db: 2, rho: [2.019, 1.078, 2.745], beta: [1.0, 1.0, 1.0], alpha_scale: 1.277}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [1.911, 1.065, 2.59], beta: [1.0, 1.0, 1.0], alpha_scale: 1.237}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [1.174, 1.154, 1.213], beta: [1.0, 1.0, 1.0], alpha_scale: 1.205}
  - {qam: 16, condition: nlos, snr_db: 4, rho: [1.634, 0.992, 1.773], beta: [0.91, 0.9962, 1.0095], alpha_scale: 0.937}
  - {qam: 16, condition: nlos, snr_db: 8, rho: [2.255, 1.122, 2.417], beta: [0.9566, 0.9725, 1.0011], alpha_scale: 0.782}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [2.145, 1.244, 3.209], beta: [0.9923, 0.9352, 0.9985], alpha_scale: 0.564}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [1.975, 1.204, 2.758], beta: [1.0053, 0.9297, 1.0461], alpha_scale: 0.515}
  - {qam: 64, condition: nlos, snr_db: 9, rho: [1.397, 0.949, 1.592], beta: [0.9785, 0.9933, 1.0016], alpha_scale: 0.855}
  - {qam: 64, condition: nlos, snr_db: 13, rho: [2.064, 1.045, 2.037], beta: [0.9866, 0.9899, 1.0008], alpha_scale: 0.803}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [2.072, 1.287, 2.849], beta: [0.9927, 0.9884, 1.0021], alpha_scale: 0.612}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [2.21, 1.355, 2.825], beta: [1.0013, 0.9936, 1.0011], alpha_scale: 0.535}
  - {qam: 256, condition: nlos, snr_db: 14, rho: [1.259, 0.886, 1.439], beta: [0.9909, 0.9988, 1.0002], alpha_scale: 0.821}
  - {qam: 256, condition: nlos, snr_db: 18, rho: [1.896, 0.982, 1.837], beta: [0.9969, 0.9965, 0.9993], alpha_scale: 0.831}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [2.207, 1.191, 2.528], beta: [0.9947, 0.9995, 0.9999], alpha_scale: 0.673}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [1.922, 1.218, 2.605], beta: [0.9949, 1.0016, 1.0047], alpha_scale: 0.532}
