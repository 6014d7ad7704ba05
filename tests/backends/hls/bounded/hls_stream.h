// An hls::stream that blocks as a FIFO in hardware does, and processes that run side by side as coroutines.
// Whether such a network deadlocks does not depend on its timing, so one run settles it.

#pragma once

#include <ucontext.h>

#include <cstdio>
#include <cstdlib>
#include <deque>
#include <functional>
#include <vector>

namespace hls {

struct Region {
    struct Process {
        std::function<void()> body;
        std::vector<char> stack;
        ucontext_t context;
        bool done;
    };

    std::deque<Process> processes;
    Process* running = nullptr;
    ucontext_t scheduler;
    long transfers = 0;

    void start(std::function<void()> body);

    void wait() { swapcontext(&running->context, &scheduler); }

    void finish() {
        for (bool busy = true; busy;) {
            const long before = transfers;
            busy = false;
            for (Process& process : processes) {
                running = &process;
                if (!process.done) swapcontext(&scheduler, &process.context);
                busy |= !process.done;
            }
            if (busy && transfers == before) {
                std::puts("DEADLOCK");
                std::exit(2);
            }
        }
        processes.clear();
    }
};

inline Region& region() {
    static Region only;
    return only;
}

inline void Region::start(std::function<void()> body) {
    processes.push_back({body, std::vector<char>(1 << 20), {}, false});
    Process& process = processes.back();
    getcontext(&process.context);
    process.context.uc_stack.ss_sp = process.stack.data();
    process.context.uc_stack.ss_size = process.stack.size();
    process.context.uc_link = &scheduler;
    void (*entry)() = [] {
        region().running->body();
        region().running->done = true;
    };
    makecontext(&process.context, entry, 0);
}

// GBCD_TEST_DEPTH, if set, caps every depth.
inline std::size_t capped(std::size_t depth) {
    const char* cap = std::getenv("GBCD_TEST_DEPTH");
    return cap && std::size_t(std::atoi(cap)) < depth ? std::atoi(cap) : depth;
}

template <typename T>
struct stream {
    explicit stream(const char*) {}

    void write(const T& word) {
        while (words.size() == depth) region().wait();
        words.push_back(word);
        region().transfers++;
    }

    T read() {
        while (words.empty()) region().wait();
        const T word = words.front();
        words.pop_front();
        region().transfers++;
        return word;
    }

    std::size_t depth = -1;  // a port has no bound
    std::deque<T> words;
};

}  // namespace hls
