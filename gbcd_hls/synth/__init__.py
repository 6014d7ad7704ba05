"""From Verilog to a bitstream or a resource count, with open tools through edalize."""
