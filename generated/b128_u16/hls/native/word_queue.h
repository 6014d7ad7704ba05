// The words in a stream. Not std::queue, which for two dozen types of word is slow to compile.

#pragma once

template <typename T>
class WordQueue {
public:
    ~WordQueue() {
        while (oldest_) pop();
    }

    bool empty() const { return !oldest_; }

    void push(const T& word) {
        Link* link = new Link{word, nullptr};
        (oldest_ ? newest_->next : oldest_) = link;
        newest_ = link;
    }

    T pop() {
        const Link first = *oldest_;
        delete oldest_;
        oldest_ = first.next;
        return first.word;
    }

private:
    struct Link {
        T word;
        Link* next;
    };

    Link* oldest_ = nullptr;
    Link* newest_ = nullptr;
};
