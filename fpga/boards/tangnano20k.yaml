# Sipeed Tang Nano 20K, for small designs. The pins are those of litex-boards.
# No button is used, because its polarity is unconfirmed.
# The firmware 2024122312 of its USB bridge is reported to break loading and the baud rate.
version: 1
part: GW2AR-LV18QN88C8/I7
loader: tangnano20k
clock_mhz: 54
multipliers: 48
oscillator: 4
oscillator_mhz: 27
uart_rx: 70
uart_tx: 69
leds: [15, 16, 17, 18]
leds_active_low: true
