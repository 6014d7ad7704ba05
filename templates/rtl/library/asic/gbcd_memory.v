// A memory with the ports and the timing of gbcd_sram. A small one is made of flip-flops instead.
`default_nettype none

module gbcd_memory #(
    parameter WIDTH        = 8,
    parameter ADDRESS_BITS = 4
) (
    input  wire                    clk,
    input  wire                    write,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [       WIDTH-1:0] write_data,
    input  wire                    read,
    input  wire [ADDRESS_BITS-1:0] read_address,
    output wire [       WIDTH-1:0] read_data
);
  localparam DEPTH = 1 << ADDRESS_BITS;
  localparam FEWEST_SRAM_WORDS = 16, FEWEST_SRAM_BITS = 512;

  generate
    if (DEPTH >= FEWEST_SRAM_WORDS && DEPTH * WIDTH >= FEWEST_SRAM_BITS) begin : macro
      gbcd_sram #(.WIDTH(WIDTH), .ADDRESS_BITS(ADDRESS_BITS)) u_sram (
          .clk(clk), .write(write), .write_address(write_address), .write_data(write_data),
          .read(read), .read_address(read_address), .read_data(read_data)
      );
    end else begin : flip_flops
      reg [WIDTH-1:0] words[0:DEPTH-1];
      reg [WIDTH-1:0] fetched;
      always @(posedge clk) begin
        if (write) words[write_address] <= write_data;
        if (read) fetched <= words[read_address];
      end
      assign read_data = fetched;
    end
  endgenerate
endmodule

`default_nettype wire
