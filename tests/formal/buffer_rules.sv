// Words leave the output buffer once each, in order and without needless delay, and it never holds too many.
`default_nettype none

module buffer_rules (
    input wire clk, rst, reserve, in_valid, out_ready
);
  localparam PLACES = 4, REGISTERS = 2;  // behind the memory
  wire room, out_valid;
  wire [3:0] out_data;
  reg [3:0] reserved, written, read;  // since the reset. A word's data is its number.
  gbcd_output_buffer #(.WIDTH(4), .ADDRESS_BITS($clog2(PLACES))) buffer (.in_data(written), .*);

  wire [3:0] promised = reserved - read, held = written - read;
  reg running = 1'b0;
  reg [1:0] withheld;  // cycles for which it has held a word and offered none
  always @(posedge clk) begin
    running  <= 1'b1;
    reserved <= rst ? 0 : reserved + reserve;
    written  <= rst ? 0 : written + in_valid;
    read     <= rst ? 0 : read + (out_valid && out_ready);
    withheld <= rst || out_valid || held == 0 ? 0 : withheld + 1;
  end

  always @*
    if (!running) assume (rst);
    else begin
      assume (room || !reserve);
      assume (written != reserved || !in_valid);
      if (out_valid) assert (held != 0 && out_data == read);
      assert (promised <= PLACES + REGISTERS);
      assert (room || promised >= PLACES);
      assert (withheld <= REGISTERS);
    end
endmodule
