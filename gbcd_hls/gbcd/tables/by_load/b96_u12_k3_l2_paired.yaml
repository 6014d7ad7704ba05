# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 96
U: 12
K: 3
L: 2
order: paired
training:
  los:
    channel: {name: umi-los, B: 96, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 96, U: 12, separation: 4.0}
    loss: codeword
    samples: 8000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 0, rho: [1.313, 1.579, 2.92], beta: [1.0, 1.0, 1.0], alpha_scale: 1.291}
  - {qam: 4, condition: los, snr_db: 2, rho: [1.413, 1.416, 3.273], beta: [1.0, 1.0, 1.0], alpha_scale: 1.512}
  - {qam: 4, condition: los, snr_db: 6, rho: [1.413, 1.416, 3.273], beta: [1.0, 1.0, 1.0], alpha_scale: 1.512}
  - {qam: 4, condition: los, snr_db: 10, rho: [1.259, 1.339, 2.248], beta: [1.0, 1.0, 1.0], alpha_scale: 1.453}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.712, 1.392, 4.008], beta: [1.0, 1.0, 1.0], alpha_scale: 1.245}
  - {qam: 4, condition: nlos, snr_db: 2, rho: [1.361, 1.594, 2.972], beta: [1.0, 1.0, 1.0], alpha_scale: 1.455}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [1.002, 1.419, 1.32], beta: [1.0, 1.0, 1.0], alpha_scale: 1.909}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [1.013, 1.027, 1.0], beta: [1.0, 1.0, 1.0], alpha_scale: 1.456}
  - {qam: 16, condition: los, snr_db: 4, rho: [0.481, 1.476, 2.34], beta: [0.9576, 0.9733, 0.9971], alpha_scale: 0.896}
  - {qam: 16, condition: los, snr_db: 8, rho: [0.609, 1.94, 2.867], beta: [0.7838, 0.9841, 1.0254], alpha_scale: 0.875}
  - {qam: 16, condition: los, snr_db: 12, rho: [0.707, 2.15, 2.671], beta: [0.8388, 1.019, 0.9804], alpha_scale: 0.845}
  - {qam: 16, condition: los, snr_db: 16, rho: [0.467, 1.2, 3.0], beta: [0.82, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: nlos, snr_db: 4, rho: [0.46, 1.843, 2.845], beta: [0.7837, 0.9977, 0.9978], alpha_scale: 0.926}
  - {qam: 16, condition: nlos, snr_db: 8, rho: [0.508, 2.467, 2.873], beta: [0.7678, 0.9926, 1.0033], alpha_scale: 0.874}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [0.616, 4.478, 1.971], beta: [0.8238, 0.9616, 1.0188], alpha_scale: 0.845}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [1.011, 1.035, 1.076], beta: [1.0289, 1.0017, 0.9726], alpha_scale: 0.9}
  - {qam: 64, condition: los, snr_db: 9, rho: [0.23, 1.444, 2.313], beta: [0.8264, 1.001, 1.0022], alpha_scale: 0.905}
  - {qam: 64, condition: los, snr_db: 13, rho: [0.366, 2.205, 3.098], beta: [0.7937, 1.0025, 0.9973], alpha_scale: 0.872}
  - {qam: 64, condition: los, snr_db: 17, rho: [0.229, 1.383, 2.824], beta: [0.8228, 0.9844, 0.965], alpha_scale: 0.886}
  - {qam: 64, condition: los, snr_db: 21, rho: [0.254, 1.292, 2.213], beta: [0.8221, 0.9769, 0.9876], alpha_scale: 0.914}
  - {qam: 64, condition: nlos, snr_db: 9, rho: [1.165, 1.511, 2.354], beta: [0.8658, 1.0034, 1.0021], alpha_scale: 0.932}
  - {qam: 64, condition: nlos, snr_db: 13, rho: [1.121, 1.983, 2.829], beta: [0.8837, 1.0045, 1.0012], alpha_scale: 0.9}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [1.081, 2.756, 3.367], beta: [0.8396, 1.0005, 1.0137], alpha_scale: 0.876}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [1.031, 1.147, 1.125], beta: [0.9777, 0.9887, 0.9889], alpha_scale: 0.911}
  - {qam: 256, condition: los, snr_db: 14, rho: [0.128, 1.264, 2.438], beta: [0.8155, 0.9967, 0.9976], alpha_scale: 0.908}
  - {qam: 256, condition: los, snr_db: 18, rho: [0.125, 1.49, 2.905], beta: [0.8167, 0.9992, 1.0032], alpha_scale: 0.883}
  - {qam: 256, condition: los, snr_db: 22, rho: [0.135, 2.433, 2.829], beta: [0.7916, 0.9842, 1.009], alpha_scale: 0.875}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.115, 1.451, 2.315], beta: [0.8216, 0.9793, 1.005], alpha_scale: 0.899}
  - {qam: 256, condition: nlos, snr_db: 14, rho: [1.123, 1.205, 2.173], beta: [0.8617, 1.0035, 1.0018], alpha_scale: 0.929}
  - {qam: 256, condition: nlos, snr_db: 18, rho: [1.293, 1.729, 3.156], beta: [0.8748, 1.0001, 1.0015], alpha_scale: 0.926}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [0.166, 2.262, 3.495], beta: [0.7883, 1.0015, 1.0], alpha_scale: 0.893}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.166, 2.262, 3.495], beta: [0.7883, 1.0015, 1.0], alpha_scale: 0.893}
