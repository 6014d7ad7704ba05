# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 96
U: 12
K: 4
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 96, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 96, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 0, rho: [0.934, 0.64, 1.12, 3.718], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.995}
  - {qam: 4, condition: los, snr_db: 2, rho: [0.984, 0.662, 1.168, 3.904], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.169}
  - {qam: 4, condition: los, snr_db: 6, rho: [1.007, 1.018, 1.182, 2.419], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 4.759}
  - {qam: 4, condition: los, snr_db: 10, rho: [1.007, 1.018, 1.182, 2.419], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 4.759}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [1.132, 0.941, 1.37, 4.14], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.959}
  - {qam: 4, condition: nlos, snr_db: 2, rho: [1.318, 0.721, 1.402, 5.084], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.041}
  - {qam: 4, condition: nlos, snr_db: 6, rho: [1.01, 0.987, 1.11, 1.586], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 2.145}
  - {qam: 4, condition: nlos, snr_db: 10, rho: [1.0, 1.0, 1.0, 1.0], beta: [1.0, 1.0, 1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 4, rho: [0.464, 0.792, 1.387, 2.687], beta: [0.8896, 0.975, 1.0292, 0.9827], alpha_scale: 0.948}
  - {qam: 16, condition: los, snr_db: 8, rho: [0.371, 0.675, 1.491, 4.723], beta: [0.8264, 0.9349, 0.9782, 1.0527], alpha_scale: 0.899}
  - {qam: 16, condition: los, snr_db: 12, rho: [0.372, 0.666, 0.769, 5.397], beta: [1.1371, 1.053, 0.8367, 1.0367], alpha_scale: 1.267}
  - {qam: 16, condition: los, snr_db: 16, rho: [0.336, 0.702, 0.767, 3.95], beta: [1.2948, 1.0714, 0.8272, 0.9934], alpha_scale: 4.096}
  - {qam: 16, condition: nlos, snr_db: 4, rho: [0.7, 1.056, 1.586, 2.633], beta: [0.8098, 0.8974, 1.1075, 0.987], alpha_scale: 0.999}
  - {qam: 16, condition: nlos, snr_db: 8, rho: [0.472, 1.016, 2.229, 3.554], beta: [0.7247, 0.8466, 1.0441, 0.9848], alpha_scale: 0.895}
  - {qam: 16, condition: nlos, snr_db: 12, rho: [0.501, 1.195, 2.077, 2.899], beta: [0.8778, 0.9939, 1.0316, 1.0166], alpha_scale: 0.942}
  - {qam: 16, condition: nlos, snr_db: 16, rho: [1.043, 1.046, 1.061, 1.076], beta: [0.9961, 0.9957, 1.0198, 0.9931], alpha_scale: 0.968}
  - {qam: 64, condition: los, snr_db: 9, rho: [0.176, 0.893, 1.205, 2.612], beta: [0.8083, 0.9275, 1.0272, 0.994], alpha_scale: 0.949}
  - {qam: 64, condition: los, snr_db: 13, rho: [0.176, 0.811, 1.155, 2.889], beta: [0.8441, 0.9432, 0.9932, 1.0065], alpha_scale: 0.907}
  - {qam: 64, condition: los, snr_db: 17, rho: [0.172, 0.599, 1.028, 4.266], beta: [0.8599, 0.9354, 0.9654, 1.0185], alpha_scale: 1.128}
  - {qam: 64, condition: los, snr_db: 21, rho: [0.168, 0.577, 0.703, 2.755], beta: [0.8471, 0.9719, 0.9559, 1.0221], alpha_scale: 3.609}
  - {qam: 64, condition: nlos, snr_db: 9, rho: [0.268, 0.979, 1.504, 2.588], beta: [0.7706, 0.938, 1.0396, 0.9966], alpha_scale: 0.981}
  - {qam: 64, condition: nlos, snr_db: 13, rho: [0.335, 1.04, 2.023, 3.397], beta: [0.762, 0.9411, 1.0185, 0.9976], alpha_scale: 0.921}
  - {qam: 64, condition: nlos, snr_db: 17, rho: [0.335, 1.04, 2.023, 3.397], beta: [0.762, 0.9411, 1.0185, 0.9976], alpha_scale: 0.921}
  - {qam: 64, condition: nlos, snr_db: 21, rho: [0.968, 1.198, 1.023, 1.159], beta: [1.0234, 1.0523, 0.9776, 0.9645], alpha_scale: 0.764}
  - {qam: 256, condition: los, snr_db: 14, rho: [0.08, 0.684, 1.127, 1.826], beta: [0.8374, 0.9329, 1.0062, 0.9974], alpha_scale: 0.944}
  - {qam: 256, condition: los, snr_db: 18, rho: [0.076, 0.604, 1.102, 3.736], beta: [0.9006, 0.8853, 0.9997, 1.0048], alpha_scale: 0.93}
  - {qam: 256, condition: los, snr_db: 22, rho: [0.075, 0.621, 0.951, 2.895], beta: [0.9271, 0.8971, 0.9782, 1.0105], alpha_scale: 1.049}
  - {qam: 256, condition: los, snr_db: 25, rho: [0.072, 0.687, 0.802, 3.74], beta: [0.9509, 0.8958, 0.9717, 1.0184], alpha_scale: 2.089}
  - {qam: 256, condition: nlos, snr_db: 14, rho: [0.126, 1.018, 1.286, 2.278], beta: [0.8033, 0.9684, 1.0105, 1.0002], alpha_scale: 0.981}
  - {qam: 256, condition: nlos, snr_db: 18, rho: [0.133, 1.011, 1.686, 2.991], beta: [0.807, 0.9639, 1.0069, 0.9994], alpha_scale: 0.948}
  - {qam: 256, condition: nlos, snr_db: 22, rho: [0.169, 1.123, 2.19, 4.658], beta: [0.8002, 0.9522, 1.0022, 1.0005], alpha_scale: 0.899}
  - {qam: 256, condition: nlos, snr_db: 25, rho: [0.192, 1.142, 2.171, 4.166], beta: [0.8162, 0.9613, 1.011, 0.9954], alpha_scale: 0.934}
