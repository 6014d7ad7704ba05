// A stand-in for AMD's hls_stream.h, for running the design without Vitis. Keep it off Vitis's include path.
//
// As in AMD's C simulation, a stream has no bound. Unlike there, what would hang the hardware stops the program:
// reading an empty stream, or leaving words behind.

#pragma once

#include <cstdio>
#include <cstdlib>

#include "word_queue.h"

namespace hls {

// A tap sees every word that is written to one stream. If there is a finder, each new stream asks it for its tap.
typedef void (*Tap)(const void* word);
typedef Tap (*TapFinder)(const char* stream_name);

inline TapFinder& tap_finder() {
    static thread_local TapFinder finder = nullptr;
    return finder;
}

template <typename T>
class stream {
public:
    explicit stream(const char* name) : name_(name), tap_(tap_finder() ? tap_finder()(name) : nullptr) {}
    stream(const stream&) = delete;
    stream& operator=(const stream&) = delete;

    ~stream() {
        if (!empty()) fail("still holds words at the end");
    }

    bool empty() const { return words_.empty(); }

    void write(const T& word) {
        if (tap_) tap_(&word);
        words_.push(word);
    }

    T read() {
        if (empty()) fail("is read while empty");
        return words_.pop();
    }

private:
    [[noreturn]] void fail(const char* problem) const {
        std::fprintf(stderr, "The stream %s %s.\n", name_, problem);
        std::abort();
    }

    const char* name_;
    Tap tap_;
    WordQueue<T> words_;
};

}  // namespace hls
