// Arithmetic on several compartments at once. Each lane rounds as a lone double would, so a result
// does not depend on whether its compartment is in a group or among those left over.
#pragma once

namespace olfbulb {

#ifdef __AVX512F__
constexpr int WIDE = 8;
#else
constexpr int WIDE = 4;
#endif

typedef double Four __attribute__((vector_size(32)));
typedef double Wide __attribute__((vector_size(8 * WIDE)));  // as many as the processor takes

constexpr double FLOOR = 1e-100;  // keeps decayed values out of the slow subnormal range

template <typename T>
static inline void read(const double* values, T& into) {
    typedef T Unaligned __attribute__((aligned(8)));
    into = *(const Unaligned*) values;
}

template <typename T>
static inline void write(double* values, const T& from) {
    typedef T Unaligned __attribute__((aligned(8)));
    *(Unaligned*) values = from;
}

template <typename T>
static inline T at(const double* values) {
    T found;
    read(values, found);
    return found;
}

// What is not a number becomes `low`.
template <typename T>
static inline void clamp(T& value, double low, double high) {
    value = value > low ? value : low;
    value = value < high ? value : high;
}

#ifdef __AVX__
static inline void clamp(Four& value, double low, double high) {  // the same, in two instructions
    value = __builtin_ia32_minpd256(__builtin_ia32_maxpd256(value, Four{} + low), Four{} + high);
}
#endif

// Whether a comparison of two Wide holds in any lane.
template <typename Truths>
static inline bool any(const Truths& truths) {
    long long found = 0;
    for (int lane = 0; lane < WIDE; ++lane) found |= truths[lane];
    return found;
}

// A density mechanism's nodes come in rising order, and mostly without gaps.
static inline bool are_neighbours(const int* node) { return node[WIDE - 1] - node[0] == WIDE - 1; }

static inline void read_nodes(const double* values, const int* node, Wide& into) {
    if (are_neighbours(node)) {
        read(values + node[0], into);
    } else {
        Wide each;
        for (int lane = 0; lane < WIDE; ++lane) each[lane] = values[node[lane]];
        into = each;
    }
}

static inline void add_to_nodes(double* values, const int* node, const Wide& more) {
    if (are_neighbours(node)) {
        write(values + node[0], at<Wide>(values + node[0]) + more);
    } else {
        for (int lane = 0; lane < WIDE; ++lane) values[node[lane]] += more[lane];
    }
}

static inline void add_to_nodes(double* values, const int* node, double more) {
    values[*node] += more;
}

#if defined(__clang__)
#define OLFBULB_PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef long long Picks __attribute__((vector_size(8 * WIDE)));
#define OLFBULB_PICK(a, b, ...) __builtin_shuffle(a, b, Picks{__VA_ARGS__})
#endif

// Of WIDE rows that begin `STRIDE` numbers apart, the first four columns.
template <int STRIDE>
static inline void read_columns(const double* rows, Wide* columns) {
#ifdef __AVX512F__
    auto two_rows = [=](int first) {
        const double* own = rows + first * STRIDE;
        if (STRIDE == 4) return at<Wide>(own);
        const Wide start = at<Wide>(own), end = at<Wide>(own + STRIDE - 4);
        return OLFBULB_PICK(start, end, 0, 1, 2, 3, 12, 13, 14, 15);
    };
    const Wide a = two_rows(0), b = two_rows(2), c = two_rows(4), d = two_rows(6);
    const Wide left_ab = OLFBULB_PICK(a, b, 0, 4, 8, 12, 1, 5, 9, 13);
    const Wide left_cd = OLFBULB_PICK(c, d, 0, 4, 8, 12, 1, 5, 9, 13);
    const Wide right_ab = OLFBULB_PICK(a, b, 2, 6, 10, 14, 3, 7, 11, 15);
    const Wide right_cd = OLFBULB_PICK(c, d, 2, 6, 10, 14, 3, 7, 11, 15);
    columns[0] = OLFBULB_PICK(left_ab, left_cd, 0, 1, 2, 3, 8, 9, 10, 11);
    columns[1] = OLFBULB_PICK(left_ab, left_cd, 4, 5, 6, 7, 12, 13, 14, 15);
    columns[2] = OLFBULB_PICK(right_ab, right_cd, 0, 1, 2, 3, 8, 9, 10, 11);
    columns[3] = OLFBULB_PICK(right_ab, right_cd, 4, 5, 6, 7, 12, 13, 14, 15);
#else
    const Four a = at<Four>(rows), b = at<Four>(rows + STRIDE);
    const Four c = at<Four>(rows + 2 * STRIDE), d = at<Four>(rows + 3 * STRIDE);
    const Four even_ab = OLFBULB_PICK(a, b, 0, 4, 2, 6), odd_ab = OLFBULB_PICK(a, b, 1, 5, 3, 7);
    const Four even_cd = OLFBULB_PICK(c, d, 0, 4, 2, 6), odd_cd = OLFBULB_PICK(c, d, 1, 5, 3, 7);
    columns[0] = OLFBULB_PICK(even_ab, even_cd, 0, 1, 4, 5);
    columns[1] = OLFBULB_PICK(odd_ab, odd_cd, 0, 1, 4, 5);
    columns[2] = OLFBULB_PICK(even_ab, even_cd, 2, 3, 6, 7);
    columns[3] = OLFBULB_PICK(odd_ab, odd_cd, 2, 3, 6, 7);
#endif
}

}
