// A stand-in for AMD's ap_axi_sdata.h, for running the design without Vitis. Keep it off Vitis's include path.

#pragma once

#include <ap_int.h>

#include <cstddef>

namespace hls {

template <typename T, std::size_t USER_BITS, std::size_t ID_BITS, std::size_t DESTINATION_BITS>
struct axis;

template <int W>
struct axis<ap_uint<W>, 0, 0, 0> {
    ap_uint<W> data;
    ap_uint<W / 8> keep, strb;
    ap_uint<1> last;
};

}  // namespace hls
