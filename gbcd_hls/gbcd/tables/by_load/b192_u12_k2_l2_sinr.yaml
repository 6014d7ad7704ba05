# Trained parameters of GBCD-PME, for the --parameters option of gbcd-hls.
# rho and beta have a value for each iteration, in units of the odd-integer grid.
format: gbcd-hls:parameters
version: 1
B: 192
U: 12
K: 2
L: 2
order: sinr
training:
  los:
    channel: {name: umi-los, B: 192, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
  nlos:
    channel: {name: umi-nlos, B: 192, U: 12, separation: 4.0}
    loss: codeword
    samples: 4000
    epochs: 30
    seed: 0
sets:
  - {qam: 4, condition: los, snr_db: 0, rho: [1.494, 1.373], beta: [1.0, 1.0], alpha_scale: 2.558}
  - {qam: 4, condition: los, snr_db: 3, rho: [1.154, 1.902], beta: [1.0, 1.0], alpha_scale: 5.458}
  - {qam: 4, condition: los, snr_db: 7, rho: [1.019, 1.404], beta: [1.0, 1.0], alpha_scale: 12.676}
  - {qam: 4, condition: nlos, snr_db: 0, rho: [2.138, 2.292], beta: [1.0, 1.0], alpha_scale: 2.207}
  - {qam: 4, condition: nlos, snr_db: 3, rho: [1.447, 1.535], beta: [1.0, 1.0], alpha_scale: 2.258}
  - {qam: 4, condition: nlos, snr_db: 7, rho: [1.0, 1.0], beta: [1.0, 1.0], alpha_scale: 1.0}
  - {qam: 16, condition: los, snr_db: 1, rho: [0.405, 2.063], beta: [0.771, 0.9743], alpha_scale: 0.927}
  - {qam: 16, condition: los, snr_db: 5, rho: [0.418, 2.078], beta: [0.7476, 0.9611], alpha_scale: 0.895}
  - {qam: 16, condition: los, snr_db: 9, rho: [0.457, 1.633], beta: [0.751, 1.0193], alpha_scale: 1.315}
  - {qam: 16, condition: los, snr_db: 13, rho: [0.499, 1.783], beta: [0.7659, 1.0297], alpha_scale: 4.632}
  - {qam: 16, condition: nlos, snr_db: 1, rho: [1.711, 2.78], beta: [1.0304, 0.9951], alpha_scale: 0.957}
  - {qam: 16, condition: nlos, snr_db: 5, rho: [2.082, 3.037], beta: [0.965, 0.999], alpha_scale: 0.887}
  - {qam: 16, condition: nlos, snr_db: 9, rho: [2.508, 2.705], beta: [0.9491, 1.0614], alpha_scale: 0.808}
  - {qam: 16, condition: nlos, snr_db: 13, rho: [1.023, 1.008], beta: [0.9975, 0.9809], alpha_scale: 0.959}
  - {qam: 64, condition: los, snr_db: 6, rho: [0.355, 2.292], beta: [0.9522, 0.9955], alpha_scale: 0.922}
  - {qam: 64, condition: los, snr_db: 10, rho: [0.468, 3.339], beta: [0.9552, 0.9943], alpha_scale: 0.895}
  - {qam: 64, condition: los, snr_db: 14, rho: [0.535, 2.929], beta: [0.8901, 1.0513], alpha_scale: 1.091}
  - {qam: 64, condition: los, snr_db: 18, rho: [0.802, 1.794], beta: [0.8666, 1.0653], alpha_scale: 3.583}
  - {qam: 64, condition: nlos, snr_db: 6, rho: [1.142, 2.57], beta: [0.9702, 1.0038], alpha_scale: 0.941}
  - {qam: 64, condition: nlos, snr_db: 10, rho: [1.54, 3.371], beta: [0.9498, 1.0046], alpha_scale: 0.915}
  - {qam: 64, condition: nlos, snr_db: 14, rho: [1.595, 3.385], beta: [0.9441, 1.0025], alpha_scale: 0.895}
  - {qam: 64, condition: nlos, snr_db: 18, rho: [1.165, 2.77], beta: [0.8942, 1.0555], alpha_scale: 1.141}
  - {qam: 256, condition: los, snr_db: 11, rho: [1.071, 2.22], beta: [0.9706, 0.9996], alpha_scale: 0.914}
  - {qam: 256, condition: los, snr_db: 15, rho: [1.257, 2.202], beta: [0.9595, 1.0005], alpha_scale: 0.921}
  - {qam: 256, condition: los, snr_db: 19, rho: [1.284, 1.834], beta: [0.9389, 1.0017], alpha_scale: 0.981}
  - {qam: 256, condition: los, snr_db: 23, rho: [0.866, 1.369], beta: [0.8881, 1.0132], alpha_scale: 2.606}
  - {qam: 256, condition: nlos, snr_db: 11, rho: [1.084, 2.317], beta: [0.947, 1.0031], alpha_scale: 0.953}
  - {qam: 256, condition: nlos, snr_db: 15, rho: [1.23, 3.85], beta: [0.9378, 1.004], alpha_scale: 0.953}
  - {qam: 256, condition: nlos, snr_db: 19, rho: [1.232, 4.053], beta: [0.9341, 1.0065], alpha_scale: 0.967}
  - {qam: 256, condition: nlos, snr_db: 23, rho: [1.257, 3.209], beta: [0.9256, 1.0167], alpha_scale: 1.486}
