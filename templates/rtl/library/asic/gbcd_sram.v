// Every large memory of the detector. Replace this file with one that instantiates your SRAM macros.
// It has one write port and one read port. `read_data` follows a cycle after `read`, and holds until the next one.
// The detector never uses a word that it has not written, or one that is read in the cycle in which it is written.
`default_nettype none

module gbcd_sram #(
    parameter WIDTH        = 8,
    parameter ADDRESS_BITS = 4
) (
    input  wire                    clk,
    input  wire                    write,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [       WIDTH-1:0] write_data,
    input  wire                    read,
    input  wire [ADDRESS_BITS-1:0] read_address,
    output reg  [       WIDTH-1:0] read_data
);
  reg [WIDTH-1:0] words[0:(1<<ADDRESS_BITS)-1];

  always @(posedge clk) begin
    if (write) words[write_address] <= write_data;
    if (read) read_data <= words[read_address];
  end
endmodule

`default_nettype wire
