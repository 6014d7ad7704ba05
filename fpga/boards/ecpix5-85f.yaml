# LambdaConcept ECPIX-5 with the 85F part, up to revision r02. The pins are those of litex-boards.
# No button is used, because board definitions disagree about it.
version: 1
part: LFE5UM5G-85F-8BG554C
loader: ecpix5
clock_mhz: 100
multipliers: 156
oscillator: K23
oscillator_mhz: 100
uart_rx: R26
uart_tx: R24
leds: [P21, K21, U21, T23]
leds_active_low: true
