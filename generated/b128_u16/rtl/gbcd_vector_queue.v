// Offers the vectors in order, each once it and its channel have been delivered, and at most every other cycle.
`default_nettype none

module gbcd_vector_queue #(
    parameter STREAMS        = 2,  // at the rate of channels; there may be none
    parameter VECTOR_STREAMS = 1,
    parameter BANK_BITS      = 2,
    parameter SLOT_BITS      = 4,
    parameter WAITS          = STREAMS > 0 ? STREAMS : 1
) (
    input  wire                      clk,
    input  wire                      rst,
    input  wire [         WAITS-1:0] delivered,         // each stream's last entry of a channel
    input  wire [VECTOR_STREAMS-1:0] vector_delivered,  // and of a vector
    input  wire [     SLOT_BITS-1:0] vector_slot,       // of vector stream 0
    input  wire                      vector_ends_block,
    output reg                       ready,
    output wire [     BANK_BITS-1:0] bank,
    output reg  [     SLOT_BITS-1:0] slot,
    output reg                       ends_block,
    input  wire                      take
);
  wire channel_ready;
  wire [VECTOR_STREAMS-1:0] vector_ready;
  (* ram_style = "distributed" *) reg block_ends[0:(1<<SLOT_BITS)-1];

  gbcd_channel_queue #(.STREAMS(WAITS), .BANK_BITS(BANK_BITS)) u_channels (
      .clk(clk), .rst(rst), .delivered(delivered), .ready(channel_ready), .bank(bank), .take(take && ends_block)
  );

  genvar stream;
  generate
    for (stream = 0; stream < VECTOR_STREAMS; stream = stream + 1) begin : arrivals
      gbcd_credits #(.MOST(1 << SLOT_BITS), .INITIAL(0)) u_vectors (
          .clk(clk), .rst(rst), .give(vector_delivered[stream]), .take(take), .available(vector_ready[stream])
      );
    end
  endgenerate

  always @(posedge clk) begin
    if (vector_delivered[0]) block_ends[vector_slot] <= vector_ends_block;
    ends_block <= block_ends[slot];
    ready      <= !rst && !take && (STREAMS == 0 || channel_ready) && (&vector_ready);
    if (rst) slot <= {SLOT_BITS{1'b0}};
    else if (take) slot <= slot + 1'b1;
  end
endmodule

`default_nettype wire
