# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 24
U: 12
K: 2
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 24, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 4, rho: [0.915, 2.269], beta: [1.0, 1.0], alpha_scale: 2.52}
  - {qam: 4, condition: los, snr_db: 8, rho: [0.883, 2.06], beta: [1.0, 1.0], alpha_scale: 3.205}
  - {qam: 4, condition: los, snr_db: 12, rho: [0.837, 2.178], beta: [1.0, 1.0], alpha_scale: 8.486}
  - {qam: 4, condition: los, snr_db: 16, rho: [0.774, 2.292], beta: [1.0, 1.0], alpha_scale: 21.21}
  - {qam: 4, condition: nlos, snr_db: 4, rho: [1.152, 2.72], beta: [1.0, 1.0], alpha_scale: 3.13}
  - {qam: 4, condition: nlos, snr_db: 8, rho: [1.193, 2.92], beta: [1.0, 1.0], alpha_scale: 2.897}
  - {qam: 4, condition: nlos, snr_db: 12, rho: [1.11, 2.597], beta: [1.0, 1.0], alpha_scale: 4.371}
  - {qam: 4, condition: nlos, snr_db: 16, rho: [1.069, 2.911], beta: [1.0, 1.0], alpha_scale: 10.691}
  - {qam: 16, condition: los, snr_db: 10, rho: [0.411, 1.881], beta: [0.6954, 1.0167], alpha_scale: 1.311}
  - {qam: 16, condition: los, snr_db: 14, rho: [0.424, 2.271], beta: [0.6748, 1.0208], alpha_scale: 1.733}
  - {qam: 16, condition: los, snr_db: 18, rho: [0.432, 2.026], beta: [0.6903, 1.0315], alpha_scale: 3.874}
  - {qam: 16, condition: los, snr_db: 22, rho: [0.429, 1.861], beta: [0.7027, 1.0265], alpha_scale: 10.07}
  - {qam: 16, condition: nlos, snr_db: 10, rho: [0.396, 1.906], beta: [0.6863, 1.0042], alpha_scale: 1.838}
  - {qam: 16, condition: nlos, snr_db: 14, rho: [0.419, 2.585], beta: [0.6452, 1.0237], alpha_scale: 2.574}
  - {qam: 16, condition: nlos, snr_db: 18, rho: [0.43, 2.62], beta: [0.6505, 1.0275], alpha_scale: 4.76}
  - {qam: 16, condition: nlos, snr_db: 22, rho: [0.43, 2.471], beta: [0.656, 1.0246], alpha_scale: 10.887}
  - {qam: 64, condition: los, snr_db: 15, rho: [0.204, 1.785], beta: [0.7297, 1.0135], alpha_scale: 1.596}
  - {qam: 64, condition: los, snr_db: 19, rho: [0.208, 2.395], beta: [0.7031, 1.0132], alpha_scale: 2.337}
  - {qam: 64, condition: los, snr_db: 23, rho: [0.21, 2.575], beta: [0.6981, 1.0167], alpha_scale: 4.49}
  - {qam: 64, condition: los, snr_db: 25, rho: [0.208, 2.571], beta: [0.6978, 1.0168], alpha_scale: 6.926}
  - {qam: 64, condition: nlos, snr_db: 15, rho: [0.193, 1.276], beta: [0.7535, 1.0079], alpha_scale: 3.211}
  - {qam: 64, condition: nlos, snr_db: 19, rho: [0.195, 1.567], beta: [0.7379, 1.0067], alpha_scale: 6.377}
  - {qam: 64, condition: nlos, snr_db: 23, rho: [0.197, 1.774], beta: [0.7347, 1.0068], alpha_scale: 14.273}
  - {qam: 64, condition: nlos, snr_db: 25, rho: [0.198, 1.855], beta: [0.7335, 1.0071], alpha_scale: 21.921}
  - {qam: 256, condition: los, snr_db: 20, rho: [0.11, 1.323], beta: [0.7949, 1.0146], alpha_scale: 2.246}
  - {qam: 256, condition: los, snr_db: 24, rho: [0.115, 2.003], beta: [0.7894, 1.0093], alpha_scale: 3.921}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.116, 2.131], beta: [0.7902, 1.008], alpha_scale: 4.361}
  - {qam: 256, condition: nlos, snr_db: 20, rho: [0.091, 0.977], beta: [0.7567, 1.0257], alpha_scale: 6.556}
  - {qam: 256, condition: nlos, snr_db: 24, rho: [0.091, 1.022], beta: [0.7508, 1.0235], alpha_scale: 15.112}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.091, 1.014], beta: [0.7463, 1.0246], alpha_scale: 18.775}
