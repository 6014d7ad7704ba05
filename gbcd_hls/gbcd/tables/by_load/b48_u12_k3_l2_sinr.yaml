# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 48
U: 12
K: 3
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 48, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 48, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 1, rho: [0.538, 0.938, 2.833], beta: [1.0, 1.0, 1.0], alpha_scale: 2.17}
  - {qam: 4, condition: los, snr_db: 5, rho: [0.628, 0.977, 3.052], beta: [1.0, 1.0, 1.0], alpha_scale: 2.48}
  - {qam: 4, condition: los, snr_db: 9, rho: [0.68, 0.921, 3.702], beta: [1.0, 1.0, 1.0], alpha_scale: 6.58}
  - {qam: 4, condition: los, snr_db: 13, rho: [0.653, 0.948, 2.111], beta: [1.0, 1.0, 1.0], alpha_scale: 15.534}
  - {qam: 4, condition: nlos, snr_db: 1, rho: [1.862, 1.12, 3.44], beta: [1.0, 1.0, 1.0], alpha_scale: 2.464}
  - {qam: 4, condition: nlos, snr_db: 5, rho: [1.61, 1.487, 3.658], beta: [1.0, 1.0, 1.0], alpha_scale: 2.182}
  - {qam: 4, condition: nlos, snr_db: 9, rho: [0.954, 1.943, 2.253], beta: [1.0, 1.0, 1.0], alpha_scale: 2.803}
  - {qam: 4, condition: nlos, snr_db: 13, rho: [1.019, 1.015, 1.013], beta: [1.0, 1.0, 1.0], alpha_scale: 1.017}
  - {qam: 16, condition: los, snr_db: 7, rho: [0.405, 0.879, 2.612], beta: [0.8276, 0.9905, 0.9834], alpha_scale: 1.006}
  - {qam: 16, condition: los, snr_db: 11, rho: [0.338, 0.77, 3.452], beta: [0.9941, 0.8424, 1.0155], alpha_scale: 0.985}
  - {qam: 16, condition: los, snr_db: 15, rho: [0.304, 0.79, 2.501], beta: [1.0348, 0.8044, 1.0342], alpha_scale: 1.938}
  - {qam: 16, condition: los, snr_db: 19, rho: [0.3, 0.815, 2.19], beta: [1.062, 0.7988, 1.0591], alpha_scale: 6.148}
  - {qam: 16, condition: nlos, snr_db: 7, rho: [0.797, 1.336, 2.698], beta: [0.8316, 1.0626, 0.9932], alpha_scale: 1.103}
  - {qam: 16, condition: nlos, snr_db: 11, rho: [0.6, 1.621, 3.206], beta: [0.7638, 1.0179, 1.0095], alpha_scale: 0.979}
  - {qam: 16, condition: nlos, snr_db: 15, rho: [0.428, 1.283, 3.248], beta: [0.8115, 0.9563, 1.051], alpha_scale: 0.909}
  - {qam: 16, condition: nlos, snr_db: 19, rho: [0.447, 0.985, 3.503], beta: [0.8123, 0.877, 1.0239], alpha_scale: 1.275}
  - {qam: 64, condition: los, snr_db: 12, rho: [0.186, 0.909, 2.463], beta: [0.7913, 0.986, 1.0008], alpha_scale: 1.009}
  - {qam: 64, condition: los, snr_db: 16, rho: [0.174, 0.863, 2.989], beta: [0.8415, 0.9461, 1.0084], alpha_scale: 1.024}
  - {qam: 64, condition: los, snr_db: 20, rho: [0.164, 0.726, 3.427], beta: [0.915, 0.9045, 1.0075], alpha_scale: 1.634}
  - {qam: 64, condition: los, snr_db: 24, rho: [0.159, 0.66, 2.623], beta: [0.9264, 0.8661, 1.018], alpha_scale: 5.158}
  - {qam: 64, condition: nlos, snr_db: 12, rho: [0.222, 1.05, 2.601], beta: [0.8016, 0.9891, 1.0013], alpha_scale: 1.117}
  - {qam: 64, condition: nlos, snr_db: 16, rho: [0.219, 1.171, 3.359], beta: [0.7989, 0.9685, 1.0063], alpha_scale: 1.113}
  - {qam: 64, condition: nlos, snr_db: 20, rho: [0.183, 1.3, 3.009], beta: [0.7767, 0.9345, 1.0188], alpha_scale: 1.266}
  - {qam: 64, condition: nlos, snr_db: 24, rho: [0.172, 1.246, 2.694], beta: [0.8366, 0.9031, 1.0306], alpha_scale: 2.888}
  - {qam: 256, condition: los, snr_db: 17, rho: [0.09, 1.04, 2.098], beta: [0.7816, 0.9818, 1.0006], alpha_scale: 1.027}
  - {qam: 256, condition: los, snr_db: 21, rho: [0.087, 1.229, 3.084], beta: [0.78, 0.9709, 1.0045], alpha_scale: 1.086}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.084, 1.3, 2.691], beta: [0.784, 0.9494, 1.0072], alpha_scale: 1.579}
  - {qam: 256, condition: nlos, snr_db: 17, rho: [0.109, 0.988, 1.969], beta: [0.8128, 0.9769, 1.0064], alpha_scale: 1.243}
  - {qam: 256, condition: nlos, snr_db: 21, rho: [0.101, 1.066, 3.108], beta: [0.8214, 0.9607, 1.0084], alpha_scale: 1.465}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.096, 1.096, 3.019], beta: [0.8306, 0.9474, 1.0101], alpha_scale: 2.157}
