// Runs the board's top level, with standard input and output at the far end of its UART.
// SIGUSR1 presses the button. Changes of the "passed" and "failed" LEDs are reported on standard error.
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <deque>

#include "Vgbcd_board.h"

static volatile std::sig_atomic_t pressed = 0;

int main(int, char** arguments) {
  const int cycles_per_bit = std::atoi(arguments[1]);
  std::signal(SIGUSR1, [](int) { pressed = 1; });
  Verilated::randReset(2);  // whatever the sources do not initialise starts at random
  Verilated::randSeed(1);
  Vgbcd_board top;
  std::deque<bool> levels;  // still to be driven on uart_rx, one a bit
  int received = 0, receiving = -1, quiet = 0, held = 0, verdict = 0;

  for (long cycle = 0; !Verilated::gotFinish(); ++cycle) {
    if (cycle % cycles_per_bit == 0) {
      // An idle board costs no processor time.
      pollfd input{STDIN_FILENO, POLLIN, 0};
      if (levels.empty() && cycle % 64 < cycles_per_bit && poll(&input, 1, quiet > 1000 ? 20 : 0) > 0) {
        unsigned char bytes[4096];
        const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
        if (count <= 0) return 0;
        for (ssize_t i = 0; i < count; ++i)
          for (int bit = 0; bit < 10; ++bit) levels.push_back((0x200 | bytes[i] << 1) >> bit & 1);
      }
      top.uart_rx = levels.empty() || levels.front();
      if (!levels.empty()) levels.pop_front();
    }
    if (pressed) held = 10, pressed = 0;
    top.button = held > 0 && held--;
    top.oscillator = 0;
    top.eval();
    top.oscillator = 1;
    top.eval();

    if (receiving >= 0 || !top.uart_tx) ++receiving;
    if (receiving % cycles_per_bit == cycles_per_bit / 2) {
      if (receiving / cycles_per_bit < 9) {
        received = received >> 1 | top.uart_tx << 7;
      } else {
        const unsigned char byte = received;
        if (write(STDOUT_FILENO, &byte, 1) != 1) return 0;
        receiving = -1;
      }
    }
    const bool active = top.led2 || top.button || receiving >= 0 || !levels.empty();
    quiet = active ? 0 : quiet + 1;
    if (const int now = top.led0 | top.led1 << 1; cycle > 100 && now != verdict) {
      verdict = now;
      if (now) std::fputs(now == 1 ? "passed\n" : "failed\n", stderr);
    }
  }
  return 1;
}
