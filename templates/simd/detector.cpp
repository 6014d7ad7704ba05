// Moves the caller's arrays into and out of the lanes, and shares the work among threads.
#include <stdlib.h>

#include "pipeline.h"
#include "support/scaling.h"
#include "support/threads.h"

extern "C" {
#pragma GCC visibility push(default)
#include "interface.h"
#pragma GCC visibility pop
}

namespace gbcd {
namespace {

constexpr int BATCH = TILES * LANES;
constexpr int64_t RUN = 4 * BATCH;  // vectors in an item of work

// Starting a thread pays from about this many complex multiplications on.
int useful_threads(int threads, int64_t vectors) {
    return int(minimum<int64_t>(threads, 1 + vectors * (B + 64) * U / (1 << 21)));
}

// A large design's pipeline would not fit a thread's stack.
struct OwnedPipeline {
    Pipeline* pipeline = nullptr;

    OwnedPipeline() {
        void* memory;
        if (posix_memalign(&memory, 64, sizeof(Pipeline)) != 0) return;
        pipeline = static_cast<Pipeline*>(memory);
        pipeline->channel.prefetcher.clear();
    }
    OwnedPipeline(const OwnedPipeline&) = delete;
    ~OwnedPipeline() { free(pipeline); }
};

template <class Real>
void load_channel(const Real* h, Quantiser& quantiser, Pipeline& pipeline) {
    for (int n = 0; n < B; ++n) quantiser.row<U>(h + 2 * U * n, &pipeline.h()[0][n], B);
}

// Reads `count` vectors, each from start to end, and then turns them so that each has a lane.
template <class Real>
void load_tile(const char* y, int64_t stride, int count, Quantiser& quantiser, Narrow* tile) {
    if (count < LANES) memset(tile, 0, tiles_for(B) * LANES * sizeof(Narrow));
    for (int i = 0; i < count; ++i) quantiser.row<B>(reinterpret_cast<const Real*>(y + i * stride), tile + i, LANES);
    for (Narrow* square = tile; square < tile + B; square += LANES) {
        Narrow rows[LANES];
        UNROLL for (int i = 0; i < LANES; ++i) rows[i] = square[i];
        transpose(rows);
        UNROLL for (int i = 0; i < LANES; ++i) square[i] = rows[i];
    }
}

// Writes the first `bits` fields of every user, for `count` vectors.
template <class Lanes, int Fields>
void store_batch(const Lanes (&codes)[TILES][U][Fields], int bits, float step, int count, float* llr) {
    const int length = U * bits;
    int sources[tiles_for(U * Fields) * LANES] = {};
    for (int user = 0; user < U; ++user)
        for (int bit = 0; bit < bits; ++bit) sources[user * bits + bit] = (user * Fields + bit) * sizeof(Lanes);

    for (int done = 0; done < count; done += LANES, llr += LANES * length) {
        const char* tile = reinterpret_cast<const char*>(codes[done / LANES]);
        for (int first = 0; first < length; first += LANES) {
            Narrow rows[LANES];
            UNROLL for (int i = 0; i < LANES; ++i)
                rows[i] = Narrow(to_floats(*reinterpret_cast<const Lanes*>(tile + sources[first + i]), step));
            transpose(rows);
            const int vectors = minimum(count - done, LANES), values = length - first;
            UNROLL for (int i = 0; i < LANES; ++i)
                if (i < vectors) store_first(llr + i * length + first, rows[i], values);
        }
    }
}

const char* vector_at(const Job& job, int64_t block, int64_t vector) {
    return static_cast<const char*>(job.y) + block * job.block_stride + vector * job.vector_stride;
}

float* llrs_at(const Job& job, int64_t block, int64_t vector) {
    return job.llr + (block * job.vectors + vector) * U * job.bits;
}

void prepare_block(const Job& job, int64_t block, Pipeline& pipeline) {
    Quantiser quantiser(job.h_gain[block], H_HIGHEST);
    if (job.h_is_double)
        load_channel(static_cast<const double*>(job.h) + block * 2 * B * U, quantiser, pipeline);
    else
        load_channel(static_cast<const float*>(job.h) + block * 2 * B * U, quantiser, pipeline);
    pipeline.configure(job.noise[block], job.settings + job.mode[block] * SETTINGS);
    pipeline.prepare();
}

// The next batch's inputs, and this batch's LLRs.
void plan_prefetches(const Job& job, int64_t block, int64_t first, int count, Prefetcher& prefetcher) {
    const bool ends_block = first + count == job.vectors;
    const int64_t next_block = block + ends_block, next = ends_block ? 0 : first + count;
    const int64_t h_bytes = B * U * (job.h_is_double ? 16 : 8), y_bytes = B * (job.y_is_double ? 16 : 8);
    prefetcher.clear();
    if (next_block < job.blocks && ends_block)
        prefetcher.add(static_cast<const char*>(job.h) + next_block * h_bytes, h_bytes);
    if (next_block < job.blocks && job.vector_stride == y_bytes)
        prefetcher.add(vector_at(job, next_block, next), minimum<int64_t>(BATCH, job.vectors - next) * y_bytes);
    prefetcher.add(llrs_at(job, block, first), count * U * job.bits * sizeof(float));
}

void detect_batch(const Job& job, int64_t block, int64_t first, Quantiser& quantiser, Pipeline& pipeline) {
    const int count = int(minimum<int64_t>(BATCH, job.vectors - first));
    const auto load = job.y_is_double ? load_tile<double> : load_tile<float>;
    pipeline.batch.tiles = tiles_for(count);
    for (int done = 0; done < count; done += LANES) {
        Narrow* tile = pipeline.y()[done / LANES];
        load(vector_at(job, block, first + done), job.vector_stride, minimum(count - done, LANES), quantiser, tile);
    }
    plan_prefetches(job, block, first, count, pipeline.channel.prefetcher);
    pipeline.run();
    store_batch(pipeline.llr(), job.bits, job.llr_step, count, llrs_at(job, block, first));
}

int32_t pair_of(const Code* parts) { return int32_t((parts[0] & 0xffff) + parts[1] * 0x10000); }

void record_channel(int64_t block, int64_t* const* streams, Pipeline& pipeline) {
    const Code* h = streams[H_STREAM] + block * 2 * U * B;
    memset(pipeline.h(), 0, sizeof pipeline.h());
    for (int user = 0; user < U; ++user)
        for (int n = 0; n < B; ++n) pipeline.h()[user / LANES][n][user % LANES] = pair_of(h + 2 * (user * B + n));
    pipeline.each_channel_input([&](int stream, auto& codes) {
        memcpy(codes, streams[stream] + block * (sizeof codes / sizeof(Code)), sizeof codes);
    });
    pipeline.prepare();
    pipeline.each_channel_result([&](int stream, const auto& codes) {
        memcpy(streams[stream] + block * (sizeof codes / sizeof(Code)), codes, sizeof codes);
    });
}

template <class Lanes, int Length, int Fields>
void copy_lanes(const Lanes (&tiles)[TILES][Length][Fields], int64_t first, int count, Code* stream) {
    Code* to = stream + first * Length * Fields;
    for (int i = 0; i < count; ++i)
        for (const auto& entry : tiles[i / LANES])
            for (const Lanes& field : entry) *to++ = lane(field, i % LANES);
}

// `first` counts the vectors of all blocks.
void record_batch(int64_t first, int count, int64_t* const* streams, Pipeline& pipeline) {
    const Code* y = streams[Y_STREAM] + first * 2 * B;
    pipeline.batch.tiles = tiles_for(count);
    memset(pipeline.y(), 0, sizeof pipeline.y());
    for (int i = 0; i < count; ++i)
        for (int n = 0; n < B; ++n) pipeline.y()[i / LANES][n][i % LANES] = pair_of(y + 2 * (i * B + n));
    pipeline.run();
    pipeline.each_vector_result([&](int stream, const auto& tiles) {
        copy_lanes(tiles, first, count, streams[stream]);
    });
}

void report(Status& status, Status failure) { __atomic_store(&status, &failure, __ATOMIC_RELAXED); }

}  // namespace
}  // namespace gbcd

using namespace gbcd;

Status gbcd_measure(const void* h, int is_double, int64_t blocks, int bits, int widest_exponent, double* results,
                    int threads) {
    threads = useful_threads(threads, blocks * U);
    Status status = STATUS_OK;
    Queue queue(blocks, threads);
    auto work = [&] {
        for (int64_t block, end; queue.take(block, end);) {
            for (; block < end; ++block) {
                Statistics& result = reinterpret_cast<Statistics*>(results)[block];
                const auto from = [&](const auto* parts) {
                    return measure<B, U>(parts + block * 2 * B * U, bits, widest_exponent, result);
                };
                if (!(is_double ? from(static_cast<const double*>(h)) : from(static_cast<const float*>(h))))
                    report(status, STATUS_NOT_FINITE);
            }
        }
    };
    run_on_threads(threads, work);
    return status;
}

Status gbcd_detect(Job* job, int threads) {
    threads = useful_threads(threads, job->blocks * (job->vectors + U + LANES));
    const int64_t runs = (job->vectors + RUN - 1) / RUN;
    Status status = STATUS_OK;
    Queue queue(job->blocks * runs, threads);
    auto work = [&] {
        const OwnedPipeline owned;
        if (!owned.pipeline) return report(status, STATUS_NO_MEMORY);
        for (int64_t item, end, prepared = -1; queue.take(item, end);) {
            for (; item < end; ++item) {
                const int64_t block = item / runs, start = item % runs * RUN;
                if (block != prepared) prepare_block(*job, prepared = block, *owned.pipeline);
                Quantiser quantiser(job->y_gain[block], Y_HIGHEST);
                for (int64_t first = start; first < minimum(start + RUN, job->vectors); first += BATCH)
                    detect_batch(*job, block, first, quantiser, *owned.pipeline);
                if (!quantiser.finite) return report(status, STATUS_NOT_FINITE);
                if (quantiser.clipped) __atomic_fetch_add(&job->clipped, quantiser.clipped, __ATOMIC_RELAXED);
            }
        }
    };
    job->clipped = 0;
    run_on_threads(threads, work);
    return status;
}

Status gbcd_run(int64_t blocks, int64_t vectors, int64_t* const* streams) {
    const OwnedPipeline owned;
    if (!owned.pipeline) return STATUS_NO_MEMORY;
    for (int64_t block = 0; block < blocks; ++block) {
        record_channel(block, streams, *owned.pipeline);
        for (int64_t first = 0; first < vectors; first += BATCH) {
            const int count = int(minimum<int64_t>(BATCH, vectors - first));
            record_batch(block * vectors + first, count, streams, *owned.pipeline);
        }
    }
    return STATUS_OK;
}
