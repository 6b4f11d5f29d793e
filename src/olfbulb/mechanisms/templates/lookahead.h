// A large network does not fit the cache, so a block of cells would wait for memory in the first of
// its steps, and leave it idle in the others. Instead, the kernels fetch the next block bit by bit.
#pragma once
#include <cstddef>
#include <cstdint>
#include <vector>

namespace olfbulb {

class Lookahead {
  public:
    struct Span {
        uintptr_t start, end;
        Span (*look)(uintptr_t) = nullptr;  // if `start` is that of a vector, gives its values now
    };
    using Spans = std::vector<Span>;

    Spans* notes = nullptr;  // of the present block, in its first step after a pause

    // Says that each step of the present block goes through these values.
    template <typename T>
    void note(const T* values, size_t count = 1) {
        if (!notes || !values || !count) return;
        notes->push_back({uintptr_t(values) / LINE * LINE, uintptr_t(values + count)});
    }

    // The same for values that grow and move. The vector itself has to stay until the pause.
    template <typename T>
    void follow(const std::vector<T>& values) {
        if (!notes) return;
        notes->push_back({uintptr_t(&values), 0, [](uintptr_t address) {
            const auto& now = *(const std::vector<T>*) address;
            return Span{uintptr_t(now.data()), uintptr_t(now.data() + now.size())};
        }});
    }

    void turn_to(const Spans* spans) {
        next = spans ? spans->data() : nullptr;
        last = spans ? next + spans->size() : nullptr;
        left = {};
    }

    // Asks for two lines. Of many at once, the processor would drop some.
    void fetch() {
        if (left.start >= left.end) {
            if (next == last) return;
            left = next->look ? next->look(next->start) : *next;
            ++next;
        }
        __builtin_prefetch((const void*) left.start);
        __builtin_prefetch((const void*) (left.start + LINE));
        left.start += 2 * LINE;
    }

  private:
    static constexpr uintptr_t LINE = 64;  // bytes
    Span left = {};
    const Span *next = nullptr, *last = nullptr;
};

inline Lookahead lookahead;  // one for all the mechanisms

}
