# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 48
U: 12
K: 2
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
  - {qam: 4, condition: los, snr_db: 1, rho: [0.935, 2.67], beta: [1.0, 1.0], alpha_scale: 2.169}
  - {qam: 4, condition: los, snr_db: 5, rho: [0.845, 2.316], beta: [1.0, 1.0], alpha_scale: 2.536}
  - {qam: 4, condition: los, snr_db: 9, rho: [0.838, 2.152], beta: [1.0, 1.0], alpha_scale: 6.658}
  - {qam: 4, condition: los, snr_db: 13, rho: [0.92, 1.969], beta: [1.0, 1.0], alpha_scale: 15.56}
  - {qam: 4, condition: nlos, snr_db: 1, rho: [1.365, 3.235], beta: [1.0, 1.0], alpha_scale: 2.497}
  - {qam: 4, condition: nlos, snr_db: 5, rho: [1.526, 3.435], beta: [1.0, 1.0], alpha_scale: 2.263}
  - {qam: 4, condition: nlos, snr_db: 9, rho: [1.54, 2.442], beta: [1.0, 1.0], alpha_scale: 2.502}
  - {qam: 4, condition: nlos, snr_db: 13, rho: [1.173, 1.179], beta: [1.0, 1.0], alpha_scale: 0.974}
  - {qam: 16, condition: los, snr_db: 7, rho: [0.412, 2.382], beta: [0.6968, 1.0099], alpha_scale: 1.034}
  - {qam: 16, condition: los, snr_db: 11, rho: [0.412, 2.382], beta: [0.6968, 1.0099], alpha_scale: 1.034}
  - {qam: 16, condition: los, snr_db: 15, rho: [0.454, 1.921], beta: [0.6779, 1.0136], alpha_scale: 2.367}
  - {qam: 16, condition: los, snr_db: 19, rho: [0.453, 1.509], beta: [0.6857, 1.0249], alpha_scale: 7.262}
  - {qam: 16, condition: nlos, snr_db: 7, rho: [0.584, 2.684], beta: [0.8814, 1.0068], alpha_scale: 1.126}
  - {qam: 16, condition: nlos, snr_db: 11, rho: [0.565, 3.339], beta: [0.7738, 1.0277], alpha_scale: 1.086}
  - {qam: 16, condition: nlos, snr_db: 15, rho: [0.559, 2.979], beta: [0.7335, 1.0332], alpha_scale: 1.321}
  - {qam: 16, condition: nlos, snr_db: 19, rho: [0.553, 2.274], beta: [0.6907, 1.039], alpha_scale: 3.386}
  - {qam: 64, condition: los, snr_db: 12, rho: [0.251, 2.285], beta: [0.8225, 1.0051], alpha_scale: 1.063}
  - {qam: 64, condition: los, snr_db: 16, rho: [0.253, 2.96], beta: [0.7932, 1.0115], alpha_scale: 1.165}
  - {qam: 64, condition: los, snr_db: 20, rho: [0.24, 2.165], beta: [0.7585, 1.0117], alpha_scale: 2.101}
  - {qam: 64, condition: los, snr_db: 24, rho: [0.243, 1.962], beta: [0.7507, 1.0186], alpha_scale: 6.153}
  - {qam: 64, condition: nlos, snr_db: 12, rho: [0.304, 1.921], beta: [0.8427, 1.0064], alpha_scale: 1.369}
  - {qam: 64, condition: nlos, snr_db: 16, rho: [0.335, 2.794], beta: [0.8289, 1.0162], alpha_scale: 1.72}
  - {qam: 64, condition: nlos, snr_db: 20, rho: [0.32, 2.756], beta: [0.8126, 1.0169], alpha_scale: 2.852}
  - {qam: 64, condition: nlos, snr_db: 24, rho: [0.304, 2.63], beta: [0.803, 1.0164], alpha_scale: 6.5}
  - {qam: 256, condition: los, snr_db: 17, rho: [0.169, 1.794], beta: [0.8758, 1.0058], alpha_scale: 1.146}
  - {qam: 256, condition: los, snr_db: 21, rho: [0.176, 2.568], beta: [0.8652, 1.0071], alpha_scale: 1.352}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.169, 2.591], beta: [0.8477, 1.0082], alpha_scale: 2.259}
  - {qam: 256, condition: nlos, snr_db: 17, rho: [0.144, 1.223], beta: [0.834, 1.0149], alpha_scale: 2.04}
  - {qam: 256, condition: nlos, snr_db: 21, rho: [0.154, 1.665], beta: [0.8373, 1.0133], alpha_scale: 3.599}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.156, 1.938], beta: [0.8314, 1.0121], alpha_scale: 7.478}
