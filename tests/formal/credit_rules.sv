// A credit is available exactly while more have been given than taken.
`default_nettype none

module counted_credits #(
    parameter MOST = 1,
    parameter INITIAL = 1
) (
    input wire clk, rst, running, give, take
);
  wire available;
  gbcd_credits #(.MOST(MOST), .INITIAL(INITIAL)) credits (.*);

  reg [7:0] count;
  always @(posedge clk) count <= rst ? INITIAL : count + give - take;
  always @*
    if (running) begin
      assume (available || !take);
      assume (count < MOST || take || !give);
      assert (available == (count != 0));
      assert (count <= MOST);
    end
endmodule

module credit_rules (
    input wire clk, rst,
    input wire [2:0] give, take
);
  reg running = 1'b0;
  always @(posedge clk) running <= 1'b1;
  always @* if (!running) assume (rst);

  counted_credits #(8, 8) places (clk, rst, running, give[0], take[0]);
  counted_credits #(8, 0) work (clk, rst, running, give[1], take[1]);
  counted_credits #(2, 2) banks (clk, rst, running, give[2], take[2]);
endmodule
