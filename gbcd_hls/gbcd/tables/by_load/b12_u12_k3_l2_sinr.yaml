# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 12
U: 12
K: 3
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 12, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 12, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 7, rho: [0.79, 1.078, 2.26], beta: [1.0, 1.0, 1.0], alpha_scale: 4.717}
  - {qam: 4, condition: los, snr_db: 11, rho: [0.752, 1.221, 2.362], beta: [1.0, 1.0, 1.0], alpha_scale: 6.849}
  - {qam: 4, condition: los, snr_db: 15, rho: [0.735, 1.255, 2.147], beta: [1.0, 1.0, 1.0], alpha_scale: 15.062}
  - {qam: 4, condition: los, snr_db: 19, rho: [0.747, 1.257, 2.033], beta: [1.0, 1.0, 1.0], alpha_scale: 36.664}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [0.813, 1.108, 2.162], beta: [1.0, 1.0, 1.0], alpha_scale: 5.747}
  - {qam: 4, condition: nlos, snr_db: 11, rho: [0.76, 1.323, 2.564], beta: [1.0, 1.0, 1.0], alpha_scale: 6.372}
  - {qam: 4, condition: nlos, snr_db: 15, rho: [0.756, 1.341, 2.517], beta: [1.0, 1.0, 1.0], alpha_scale: 11.25}
  - {qam: 4, condition: nlos, snr_db: 19, rho: [0.745, 1.308, 2.433], beta: [1.0, 1.0, 1.0], alpha_scale: 27.259}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.303, 0.69, 1.781], beta: [1.2306, 0.9182, 0.9705], alpha_scale: 3.443}
  - {qam: 16, condition: los, snr_db: 17, rho: [0.292, 0.786, 2.307], beta: [1.1958, 0.859, 0.9924], alpha_scale: 6.333}
  - {qam: 16, condition: los, snr_db: 21, rho: [0.288, 0.794, 2.596], beta: [1.1965, 0.8349, 1.0027], alpha_scale: 13.734}
  - {qam: 16, condition: los, snr_db: 25, rho: [0.285, 0.802, 2.667], beta: [1.209, 0.8294, 1.0066], alpha_scale: 32.546}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [0.302, 0.912, 1.468], beta: [1.1995, 0.9664, 0.9585], alpha_scale: 4.306}
  - {qam: 16, condition: nlos, snr_db: 17, rho: [0.301, 0.824, 1.944], beta: [1.2274, 0.9009, 0.9841], alpha_scale: 7.933}
  - {qam: 16, condition: nlos, snr_db: 21, rho: [0.295, 0.839, 2.143], beta: [1.2224, 0.8791, 0.9923], alpha_scale: 17.234}
  - {qam: 16, condition: nlos, snr_db: 25, rho: [0.289, 0.854, 2.251], beta: [1.2113, 0.8686, 0.9969], alpha_scale: 40.632}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.119, 0.248, 1.099], beta: [1.1803, 0.8245, 0.9776], alpha_scale: 6.618}
  - {qam: 64, condition: los, snr_db: 22, rho: [0.119, 0.248, 1.318], beta: [1.1939, 0.7992, 0.9822], alpha_scale: 14.619}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.118, 0.214, 1.474], beta: [1.1917, 0.7376, 0.9781], alpha_scale: 27.734}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [0.117, 0.298, 1.061], beta: [1.1888, 0.867, 0.9896], alpha_scale: 8.509}
  - {qam: 64, condition: nlos, snr_db: 22, rho: [0.118, 0.312, 1.114], beta: [1.2048, 0.8541, 0.9939], alpha_scale: 19.355}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.117, 0.319, 1.155], beta: [1.1996, 0.8519, 0.9938], alpha_scale: 36.964}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.055, 0.097, 1.038], beta: [1.1928, 0.7396, 0.9975], alpha_scale: 15.349}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.054, 0.095, 1.001], beta: [1.2087, 0.7153, 1.0009], alpha_scale: 23.591}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [0.053, 0.13, 0.922], beta: [1.1732, 0.83, 1.0212], alpha_scale: 19.571}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.054, 0.129, 0.949], beta: [1.2244, 0.8241, 1.0206], alpha_scale: 30.408}
