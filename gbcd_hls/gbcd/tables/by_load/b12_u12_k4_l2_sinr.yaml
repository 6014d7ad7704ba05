# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 12
U: 12
K: 4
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
  - {qam: 4, condition: los, snr_db: 7, rho: [0.837, 1.254, 0.793, 2.122], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 4.61}
  - {qam: 4, condition: los, snr_db: 11, rho: [0.724, 1.071, 1.175, 2.259], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 7.05}
  - {qam: 4, condition: los, snr_db: 15, rho: [0.696, 1.094, 1.212, 2.041], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 15.102}
  - {qam: 4, condition: los, snr_db: 19, rho: [0.639, 1.17, 1.295, 1.796], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 43.233}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [0.797, 1.454, 0.863, 2.159], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 5.607}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [0.694, 1.198, 1.33, 2.732], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 6.482}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [0.71, 1.214, 1.23, 2.394], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 10.121}
  - {qam: 4, condition: nlos, snr_db: 19, rho: [0.68, 1.221, 1.165, 2.221], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 24.46}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.677, 0.918, 0.421, 1.707], beta: [1.5156, 0.9681, 0.7631, 0.9596], alpha_scale: 3.259}
  - {qam: 16, condition: los, snr_db: 17, rho: [0.68, 0.967, 0.432, 2.317], beta: [1.5932, 0.9391, 0.6535, 0.991], alpha_scale: 5.765}
  - {qam: 16, condition: los, snr_db: 21, rho: [0.692, 0.943, 0.444, 2.455], beta: [1.6103, 0.9413, 0.629, 0.9991], alpha_scale: 12.562}
  - {qam: 16, condition: los, snr_db: 25, rho: [0.661, 0.99, 0.448, 2.478], beta: [1.6066, 0.9456, 0.6205, 1.0019], alpha_scale: 29.371}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [0.691, 1.032, 0.521, 1.496], beta: [1.4591, 0.9751, 0.9455, 0.9568], alpha_scale: 3.927}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [0.672, 1.04, 0.886, 2.023], beta: [1.6022, 0.985, 0.8849, 0.9928], alpha_scale: 6.894}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [0.654, 1.068, 0.848, 2.31], beta: [1.5988, 0.9839, 0.8507, 1.0075], alpha_scale: 14.094}
  - {qam: 16, condition: nlos, snr_db: 25, rho: [0.635, 1.071, 0.845, 2.377], beta: [1.599, 0.9856, 0.8384, 1.0151], alpha_scale: 32.869}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.114, 0.185, 1.125, 1.068], beta: [1.2462, 0.8767, 0.9231, 0.9859], alpha_scale: 5.95}
  - {qam: 64, condition: los, snr_db: 22, rho: [0.114, 0.178, 1.01, 1.55], beta: [1.2858, 0.8169, 0.9114, 0.9876], alpha_scale: 12.523}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.112, 0.183, 1.004, 1.758], beta: [1.2808, 0.8089, 0.9064, 0.9933], alpha_scale: 23.365}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [0.109, 0.226, 1.01, 1.149], beta: [1.1945, 0.9231, 0.9325, 0.995], alpha_scale: 7.297}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [0.108, 0.223, 0.978, 1.285], beta: [1.2221, 0.913, 0.9109, 1.0002], alpha_scale: 15.894}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.108, 0.227, 0.962, 1.334], beta: [1.2269, 0.9158, 0.907, 1.0037], alpha_scale: 30.147}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.051, 0.929, 0.144, 0.38], beta: [1.2059, 1.053, 0.8284, 0.9992], alpha_scale: 13.411}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.051, 1.01, 0.138, 0.363], beta: [1.3082, 1.0283, 0.8205, 1.0014], alpha_scale: 20.438}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [0.05, 1.015, 0.157, 0.948], beta: [1.1705, 1.0295, 0.8415, 1.02], alpha_scale: 16.171}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.052, 1.04, 0.162, 0.971], beta: [1.2875, 1.0199, 0.8394, 1.0227], alpha_scale: 24.975}
