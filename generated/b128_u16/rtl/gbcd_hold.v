// Carries a kernel's values on through CYCLES stages of its pipeline. Unlike gbcd_delay it never takes a RAM.
`default_nettype none

module gbcd_hold #(
    parameter WIDTH  = 8,
    parameter CYCLES = 2
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  reg  [    WIDTH*CYCLES-1:0] held;
  wire [WIDTH*(CYCLES+1)-1:0] taps = {held, in};
  always @(posedge clk) held <= taps[WIDTH*CYCLES-1:0];
  assign out = taps[WIDTH*CYCLES+:WIDTH];
endmodule

`default_nettype wire
