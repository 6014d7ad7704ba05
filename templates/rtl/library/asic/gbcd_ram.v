// One write port and one read port. A read takes two cycles, so that a memory's own output may be slow.
`default_nettype none

module gbcd_ram #(
    parameter WIDTH        = 8,
    parameter ADDRESS_BITS = 4
) (
    input  wire                    clk,
    input  wire                    write,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [       WIDTH-1:0] write_data,
    input  wire [ADDRESS_BITS-1:0] read_address,
    input  wire                    blank,  // the word at read_address is never written, and reads as zero
    output reg  [       WIDTH-1:0] read_data
);
  wire [WIDTH-1:0] fetched;
  gbcd_memory #(.WIDTH(WIDTH), .ADDRESS_BITS(ADDRESS_BITS)) u_memory (
      .clk(clk), .write(write), .write_address(write_address), .write_data(write_data),
      .read(1'b1), .read_address(read_address), .read_data(fetched)
  );

  reg fetched_blank;
  always @(posedge clk) begin
    fetched_blank <= blank;
    read_data     <= fetched_blank ? {WIDTH{1'b0}} : fetched;
  end
endmodule

`default_nettype wire
