// Exact inner products Σ conj(a)·b, with one a for all lanes and a b of 16-bit parts in each lane.
#pragma once

#include "support/operations.h"
#include "support/prefetch.h"

namespace lanes {

// Count vectors a of Length entries. Parts wider than 15 bits are cut into limbs, which are multiplied in turn.
template <int Count, int Length, int Limbs, int LimbBits>
struct Weights {
    static constexpr int LIMBS = Limbs, LIMB_BITS = LimbBits;

    // The pairs (re, im) and (−im, re), which give the real and the imaginary part of conj(a)·b.
    alignas(64) int32_t pairs[tiles_for(Count)][Limbs][Length][2][LANES];

    template <class T>
    static INLINE T limb_of(T x, int limb) {
        return limb + 1 < Limbs ? x >> limb * LimbBits & ((1 << LimbBits) - 1) : x >> limb * LimbBits;
    }

    // Entry n of one vector.
    INLINE void set(unsigned vector, unsigned n, Code re, Code im) {
        for (int limb = 0; limb < Limbs; ++limb) {
            const Code x = limb_of(re, limb), y = limb_of(im, limb);
            pairs[vector / LANES][limb][n][0][vector % LANES] = int32_t((x & 0xffff) + y * 0x10000);
            pairs[vector / LANES][limb][n][1][vector % LANES] = int32_t((-y & 0xffff) + x * 0x10000);
        }
    }

    // Entry n of a whole tile of vectors.
    INLINE void set_tile(int tile, int n, Narrow both) { set_tile(tile, n, real_part(both), imaginary_part(both)); }

    INLINE void set_tile(int tile, int n, Narrow re, Narrow im) {
        for (int limb = 0; limb < Limbs; ++limb) {
            const Narrow x = limb_of(re, limb), y = limb_of(im, limb);
            store(pairs[tile][limb][n][0], pair(x, y));
            store(pairs[tile][limb][n][1], pair(-y, x));
        }
    }
};

INLINE void accumulate(Narrow& sum, Narrow part, int shift) { sum += part << shift; }
INLINE void accumulate(Wide& sum, Narrow part, int shift) { sum = sum + (wide(part) << shift); }

// The products of Group vectors of a, from `first`, which Group divides, with Tiles tiles of b, over the first
// `length` entries. Run terms at a time are summed in 32 bits.
template <int Run, class A, int Stride, class Sum, int Tiles, int Group>
INLINE void inner_products(const A& a, unsigned first, const Narrow (*b)[Stride], int length, Prefetcher& prefetcher,
                           Sum (&sums)[Tiles][Group][2]) {
    UNROLL for (auto& tile : sums) UNROLL for (auto& sum : tile) sum[0] = sum[1] = Sum{};
    constexpr int LINES = (Tiles + 1) / 2;
    LineWalk ahead = prefetcher.take(LINES * A::LIMBS * length);
    for (int limb = 0; limb < A::LIMBS; ++limb) {
        const auto* weights = a.pairs[first / LANES][limb];
        for (int start = 0; start < length; start += Run) {
            Narrow re[Tiles * Group] = {}, im[Tiles * Group] = {};
            for (int n = start, end = minimum(start + Run, length); n < end; ++n) {
                const int32_t* direct = weights[n][0] + first % LANES;
                const int32_t* turned = weights[n][1] + first % LANES;
                UNROLL for (int line = 0; line < LINES; ++line) ahead.fetch();
                UNROLL for (int i = 0; i < Group; ++i) {
                    UNROLL for (int tile = 0; tile < Tiles; ++tile) {
                        re[tile * Group + i] = add_pair_products(re[tile * Group + i], b[tile][n], direct[i]);
                        im[tile * Group + i] = add_pair_products(im[tile * Group + i], b[tile][n], turned[i]);
                    }
                }
            }
            UNROLL for (int k = 0; k < Tiles * Group; ++k) {
                accumulate(sums[k / Group][k % Group][0], re[k], limb * A::LIMB_BITS);
                accumulate(sums[k / Group][k % Group][1], im[k], limb * A::LIMB_BITS);
            }
        }
    }
}

// So many sums of complex products fill half of the registers.
constexpr int SUMS_IN_REGISTERS = REGISTERS / 4;

// How many of `count` vectors of a to multiply with so many tiles at once.
constexpr int group_for(int count, int tiles) {
    return power_of_two_from(count < SUMS_IN_REGISTERS / tiles ? count : SUMS_IN_REGISTERS / tiles);
}

// Calls visit(first tile, their number as a constant) for runs of Most tiles, which share each weight that is loaded,
// and then for those left over, one by one.
template <int Most, class Visit>
INLINE void in_runs(int tiles, Visit visit) {
    int first = 0;
    for (; first + Most <= tiles; first += Most) visit(first, std::integral_constant<int, Most>());
    for (; first < tiles; ++first) visit(first, std::integral_constant<int, 1>());
}

}  // namespace lanes
