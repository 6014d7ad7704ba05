# Radiona ULX3S v2 and v3.0 with the 85F part. The pins are those of litex-boards.
version: 1
part: LFE5U-85F-6BG381C
loader: ulx3s
clock_mhz: 112.5
multipliers: 156
logic_multipliers: 8
oscillator: G2
oscillator_mhz: 25
uart_rx: M1
uart_tx: L4
button: R1
leds: [B2, C2, C1, D2]
hold_high: [L2]  # the ESP32's GPIO0: when it is low, the ESP32 may reload the FPGA
