// Counts the zeros above the highest one. A word of 0 counts like 1.
`default_nettype none

module gbcd_leading_zeros #(
    parameter WIDTH      = 8,
    parameter COUNT_BITS = 3
) (
    input  wire [     WIDTH-1:0] x,
    output wire [COUNT_BITS-1:0] zeros
);
  localparam LEAVES = 1 << COUNT_BITS;
  localparam [COUNT_BITS-1:0] ONE = 1;

  // A binary tree, folded in place. Node 0 holds the top bits, and a node is empty if all its bits are 0.
  function [COUNT_BITS-1:0] count(input [WIDTH-1:0] word);
    reg [LEAVES-1:0] empty;
    reg [LEAVES*COUNT_BITS-1:0] counts;
    integer height, node;
    begin
      empty  = {LEAVES{1'b0}};
      counts = {(LEAVES * COUNT_BITS) {1'b0}};
      for (node = 0; node < WIDTH - 1; node = node + 1) empty[node] = !word[WIDTH-1-node];
      for (height = 0; height < COUNT_BITS; height = height + 1)
        for (node = 0; node < LEAVES >> (height + 1); node = node + 1) begin
          counts[COUNT_BITS*node+:COUNT_BITS] =
              empty[2*node] ? counts[COUNT_BITS*(2*node+1)+:COUNT_BITS] | ONE << height
                            : counts[COUNT_BITS*2*node+:COUNT_BITS];
          empty[node] = empty[2*node] && empty[2*node+1];
        end
      count = counts[COUNT_BITS-1:0];
    end
  endfunction

  assign zeros = count(x);
endmodule

`default_nettype wire
