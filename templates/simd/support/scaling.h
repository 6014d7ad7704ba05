// Measuring and quantising floating-point inputs, with the same bits as gbcd_hls.gbcd.scaling.
#pragma once

#include <float.h>

#include "support/operations.h"
#include "support/prefetch.h"

namespace lanes {

constexpr int HALF = LANES / 2;

// Adding one of these rounds to an integer, ties to even, and leaves that integer in the low bits of the sum.
constexpr double DOUBLE_ROUNDER = 3.0 * (Code(1) << 51);
constexpr float FLOAT_ROUNDER = 3.0f * (1 << 22);
constexpr int32_t BIAS = 0x4b400000;  // the bits of FLOAT_ROUNDER

template <class T>
INLINE T nearest_integer(T x) {
    return x + DOUBLE_ROUNDER - DOUBLE_ROUNDER;
}

// Up to HALF numbers from x[first], with zeros from x[end] on.
INLINE Doubles load_doubles(const double* x, int first, int end) {
    return first < end ? load<Doubles>(x + first, minimum(end - first, HALF)) : Doubles{};
}

INLINE Doubles load_doubles(const float* x, int first, int end) {
    if (first >= end) return Doubles{};
    return __builtin_convertvector(load<HalfFloats>(x + first, minimum(end - first, HALF)), Doubles);
}

// Turns rows of complex numbers into pairs of codes, rint(x · gain) within ±highest.
class Quantiser {
public:
    int64_t clipped = 0;
    bool finite = true;

    Quantiser(double gain, int32_t highest)
        : gain(gain), highest(highest), single(gain >= FLT_MIN && gain <= FLT_MAX && float(gain) == gain) {}

    // Count numbers go to the lanes of to[0], to[stride] and so on. Lanes beyond them are zero.
    template <int Count, class Real>
    INLINE void row(const Real* x, Narrow* to, int stride) {
        if (!quick_row<Count>(x, to, stride)) careful_row(x, Count, to, stride);
    }

private:
    const double gain;
    const int32_t highest;
    const bool single;  // whether a float holds the gain exactly

    // BIAS + the codes of LANES real parts. What is too large or not finite comes out far from BIAS.
    template <class Real>
    INLINE Narrow biased_by_doubles(const Real* x, int first, int end) const {
        const auto half = [&](int start) {
            const Doubles scaled = load_doubles(x, start, end) * gain, far = Doubles{} + (1 << 20);
            return Narrow(maximum(minimum(scaled, far), -far) + (DOUBLE_ROUNDER + BIAS));
        };
        return shuffle<Unzip<1, false>>(half(first), half(first + HALF));
    }

    INLINE Narrow biased(const double* x, int first, int end) const { return biased_by_doubles(x, first, end); }

    INLINE Narrow biased(const float* x, int first, int end) const {
        if (first >= end) return narrow(BIAS);
        if (!single) return biased_by_doubles(x, first, end);
#if defined(SIMD_FUSED)
        // Two 24-bit mantissas multiply exactly in a double, and so they do within a fused multiply-add.
        return Narrow(fused(load<Floats>(x + first, minimum(end - first, LANES)), gain, FLOAT_ROUNDER));
#else
        return biased_by_doubles(x, first, end);
#endif
    }

    // Fails if anything is to be clipped or is not finite.
    template <int Count, class Real>
    INLINE bool quick_row(const Real* x, Narrow* to, int stride) const {
        Narrow least = narrow(BIAS), greatest = least;
        const auto tile = [&](int index, int count) __attribute__((always_inline)) {
            const Real* parts = x + 2 * LANES * index;
            const Narrow a = biased(parts, 0, 2 * count), b = biased(parts, LANES, 2 * count);
            least = minimum(least, minimum(a, b));
            greatest = maximum(greatest, maximum(a, b));
            to[index * stride] = Narrow(shuffle<Unzip<1, false>>(Shorts(a), Shorts(b)));
        };
        for (int index = 0; index < Count / LANES; ++index) tile(index, LANES);
        if (Count % LANES) tile(Count / LANES, Count % LANES);
        return !any((least < BIAS - highest) | (greatest > BIAS + highest));
    }

    template <class Real>
    __attribute__((noinline)) void careful_row(const Real* x, int count, Narrow* to, int stride) {
        for (int n = 0; n < count; ++n) {
            const int32_t re = code(x[2 * n]), im = code(x[2 * n + 1]);
            to[n / LANES * stride][n % LANES] = (re & 0xffff) + im * 0x10000;
        }
    }

    int32_t code(double x) {
        finite &= __builtin_isfinite(x);
        const double beyond = highest + 1;
        const int32_t rounded = int32_t(nearest_integer(maximum(minimum(x * gain, beyond), -beyond)));
        clipped += absolute(rounded) > highest;
        return maximum(minimum(rounded, highest), -highest);
    }
};

// The largest magnitude, found on the bits, among which infinity and then NaN come last.
template <class Integers, class Real>
INLINE double largest_magnitude(const Real* x, int count) {
    constexpr int STEP = sizeof(Integers) / sizeof(Real);
    const Integers magnitude = ~((Integers{} + 1) << (8 * sizeof(Real) - 1));
    Integers largest = load<Integers>(x + count / STEP * STEP, count % STEP) & magnitude;
    for (int i = 0; i + STEP <= count; i += STEP) largest = maximum(largest, load<Integers>(x + i) & magnitude);
    auto bits = +largest[0];
    for (int i = 1; i < STEP; ++i) bits = maximum(bits, +largest[i]);
    Real value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

INLINE double largest_magnitude(const float* x, int count) { return largest_magnitude<Narrow, float>(x, count); }
INLINE double largest_magnitude(const double* x, int count) { return largest_magnitude<Longs, double>(x, count); }

// The fields of scaling.Statistics.
struct Statistics {
    double exponent, peak, column, row, total, weakest;
};

// Returns whether the matrix is finite.
template <int Rows, int Columns, class Real>
bool measure(const Real* matrix, int bits, int widest_exponent, Statistics& result) {
    const double largest = largest_magnitude(matrix, 2 * Rows * Columns);
    if (!__builtin_isfinite(largest)) return false;
    int exponent;
    __builtin_frexp(largest, &exponent);
    exponent = minimum(bits - exponent, widest_exponent);
    const double scale = __builtin_ldexp(1.0, exponent);
    result = {double(exponent), nearest_integer(largest * scale), 0, 0, 0, __builtin_inf()};

    constexpr int PIECES = tiles_for(4 * Columns);
    Doubles rounded[PIECES] = {}, unrounded[PIECES] = {}, strongest_row = {};
    LineWalk next_matrix = {uintptr_t(matrix + 2 * Rows * Columns), CACHE_LINE};
    for (int row = 0; row < Rows; ++row) {
        Doubles powers = {};
        UNROLL for (size_t byte = 0; byte < 2 * Columns * sizeof(Real); byte += CACHE_LINE) next_matrix.fetch();
        UNROLL for (int piece = 0; piece < PIECES; ++piece) {
            const Doubles x = load_doubles(matrix + 2 * Columns * row, piece * HALF, 2 * Columns) * scale;
            const Doubles q = nearest_integer(x);
            powers += q * q;
            rounded[piece] += q * q;
            unrounded[piece] += x * x;
        }
        UNROLL for (int width = HALF; width > 1; width /= 2)
            powers = shuffle<Unzip<1, false>>(powers, powers) + shuffle<Unzip<1, true>>(powers, powers);
        strongest_row = maximum(strongest_row, powers);
    }
    result.row = strongest_row[0];
    for (int part = 0; part < 2 * Columns; part += 2) {
        const int piece = part / HALF, i = part % HALF;
        const double power = rounded[piece][i] + rounded[piece][i + 1];
        const double unrounded_power = unrounded[piece][i] + unrounded[piece][i + 1];
        result.column = maximum(result.column, power);
        result.total += power;
        if (unrounded_power > 0) result.weakest = minimum(result.weakest, unrounded_power);
    }
    return true;
}

INLINE Floats to_floats(Narrow codes, float step) { return __builtin_convertvector(codes, Floats) * step; }

INLINE Floats to_floats(const Wide& codes, float step) {
    Floats values = {};
    for (int i = 0; i < LANES; ++i) values[i] = float(double(lane(codes, i)) * step);
    return values;
}

}  // namespace lanes
