// The entry points, which share the work among threads.
#include <stdlib.h>

#include <new>

#include "pipeline.h"
#include "support/measuring.h"
#include "support/threads.h"

extern "C" {
#pragma GCC visibility push(default)
#include "interface.h"
#pragma GCC visibility pop
}

#include "worker.h"

using namespace gbcd;

namespace {

constexpr int64_t RUN = 4 * BATCH;  // vectors of a long block in an item of work

// Starting a thread pays from about this many complex multiplications on.
int useful_threads(int threads, int64_t vectors) {
    return int(minimum<int64_t>(threads, 1 + vectors * (B + 64) * U / (1 << 22)));
}

void report(Status& status, Status failure) { __atomic_store(&status, &failure, __ATOMIC_RELAXED); }

}  // namespace

Status gbcd_measure(const void* h, int is_double, int64_t blocks, int bits, int widest_exponent, double* results,
                    int threads) {
    threads = useful_threads(threads, blocks * tiles_for(U));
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

// An item of work is a block for each lane if they are short, and otherwise a run of one block's vectors.
Status gbcd_detect(Job* job, int threads) {
    threads = useful_threads(threads, job->blocks * (job->vectors + U));
    const int64_t together = job->vectors <= SHORT_BLOCK ? BLOCKS_IN_LANES : 1;
    const int64_t runs = maximum<int64_t>((job->vectors + RUN - 1) / RUN, 1);
    Status status = STATUS_OK;
    Queue queue((job->blocks + together - 1) / together * runs, threads);
    auto work = [&] {
        void* memory;  // a large design's pipeline would not fit a thread's stack
        if (posix_memalign(&memory, CACHE_LINE, sizeof(Worker)) != 0) return report(status, STATUS_NO_MEMORY);
        Worker& worker = *new (memory) Worker(*job);
        for (int64_t item, end; worker.tally.finite && queue.take(item, end);) {
            for (; item < end; ++item) {
                const int64_t place = item / runs * together, first = item % runs * RUN;
                worker.detect(place, minimum(place + together, job->blocks), first, minimum(first + RUN, job->vectors));
            }
        }
        if (!worker.tally.finite) report(status, STATUS_NOT_FINITE);
        __atomic_fetch_add(&job->clipped, worker.tally.clipped, __ATOMIC_RELAXED);
        free(memory);
    };
    job->clipped = 0;
    run_on_threads(threads, work);
    return status;
}
