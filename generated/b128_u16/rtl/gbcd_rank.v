// How many of the ascending bounds are at most x, a cycle later. All are unsigned.
`default_nettype none

module gbcd_rank #(
    parameter WIDTH     = 8,
    parameter BOUNDS    = 3,
    parameter RANK_BITS = 2
) (
    input  wire                    clk,
    input  wire [       WIDTH-1:0] x,
    input  wire [BOUNDS*WIDTH-1:0] bounds,
    output reg  [   RANK_BITS-1:0] rank
);
  reg [BOUNDS:1] reached;
  wire [BOUNDS:1] highest = reached & ~(reached >> 1);
  integer bound, place;

  always @(posedge clk)
    for (bound = 1; bound <= BOUNDS; bound = bound + 1) reached[bound] <= x >= bounds[WIDTH*(bound-1)+:WIDTH];

  always @* begin
    rank = {RANK_BITS{1'b0}};
    for (place = 1; place <= BOUNDS; place = place + 1)
      rank = rank | {RANK_BITS{highest[place]}} & place[RANK_BITS-1:0];
  end
endmodule

`default_nettype wire
