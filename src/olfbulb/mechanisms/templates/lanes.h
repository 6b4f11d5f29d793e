// Arithmetic on several compartments at once. Each lane rounds as a lone double would, so a result
// does not depend on whether its compartment is in a group or among those left over.
#pragma once
#if defined(CORENEURON_BUILD) && defined(__AVX__)
#include <immintrin.h>
#endif

#define OLFBULB_INLINED __attribute__((always_inline))

namespace olfbulb {

#ifdef __AVX512F__
constexpr int WIDE = 8;
#else
constexpr int WIDE = 4;
#endif

typedef double Four __attribute__((vector_size(32)));
typedef double Wide __attribute__((vector_size(8 * WIDE)));  // as many as the processor takes
typedef int Ints __attribute__((vector_size(4 * WIDE)));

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

#ifdef CORENEURON_BUILD  // NEURON only sets the initial values

#ifdef __AVX__
static inline void clamp(Four& value, double low, double high) {  // the same, in two instructions
    value = _mm256_min_pd(_mm256_max_pd(value, Four{} + low), Four{} + high);
}
#endif

#ifdef __AVX512F__
static inline void clamp(Wide& value, double low, double high) {
    value = _mm512_min_pd(_mm512_max_pd(value, Wide{} + low), Wide{} + high);
}
#endif

// The whole parts of numbers that are not negative.
static inline Wide whole_parts(const Wide& values) {
#if defined(__AVX512F__)
    return _mm512_floor_pd(values);
#elif defined(__AVX__)
    return _mm256_floor_pd(values);
#else
    return __builtin_convertvector(__builtin_convertvector(values, Ints), Wide);
#endif
}

// A bit for each lane in which `first` is the greater.
static inline unsigned where_greater(const Wide& first, const Wide& second) {
#if defined(__AVX512F__)
    return _mm512_cmp_pd_mask(first, second, _CMP_GT_OQ);
#elif defined(__AVX__)
    return _mm256_movemask_pd(_mm256_cmp_pd(first, second, _CMP_GT_OQ));
#else
    unsigned bits = 0;
    for (int lane = 0; lane < WIDE; ++lane) bits |= unsigned(first[lane] > second[lane]) << lane;
    return bits;
#endif
}

static inline unsigned where_greater(double first, double second) { return first > second; }

// Calls `work` with the place of each bit that is set.
template <typename Work>
OLFBULB_INLINED static inline void for_bits(unsigned bits, Work work) {
    for (; bits; bits &= bits - 1) work(__builtin_ctz(bits));
}

template <typename T>
static inline unsigned where_crossed(const T& before, const T& after, double threshold) {
    return where_greater(after, T{} + threshold) & ~where_greater(before, T{} + threshold);
}

// Calls `work` with each first place, and with a zero of the type that holds as many as go together.
template <bool ALSO_FOURS = false, typename Work>
OLFBULB_INLINED static inline void in_lanes(long count, Work work) {
    long i = 0;
    for (; i + WIDE <= count; i += WIDE) work(i, Wide{});
    if constexpr (ALSO_FOURS && WIDE > 4) {
        for (; i + 4 <= count; i += 4) work(i, Four{});
    }
    for (; i < count; ++i) work(i, 0.0);
}

static inline void gather(const double* values, const int* places, double& into) {
    into = values[*places];
}

static inline void gather(const double* values, const int* places, Wide& into) {
    auto at = [=](int lane) { return values[places[lane]]; };
#ifdef __AVX512F__
    into = Wide{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
#else
    into = Wide{at(0), at(1), at(2), at(3)};
#endif
}

// Lane by lane, so that places may repeat.
static inline void scatter_add(double* values, const int* places, const Wide& more) {
    for (int lane = 0; lane < WIDE; ++lane) values[places[lane]] += more[lane];
}

static inline void scatter_add(double* values, const int* place, double more) { values[*place] += more; }

// A density mechanism's nodes come in rising order, and mostly without gaps.
static inline bool are_neighbours(const int* node) { return node[WIDE - 1] - node[0] == WIDE - 1; }

static inline void read_nodes(const double* values, const int* node, Wide& into) {
    if (are_neighbours(node)) {
        read(values + node[0], into);
    } else {
        gather(values, node, into);
    }
}

static inline void add_to_nodes(double* values, const int* node, const Wide& more) {
    if (are_neighbours(node)) {
        write(values + node[0], at<Wide>(values + node[0]) + more);
    } else {
        scatter_add(values, node, more);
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

// Four vectors hold WIDE rows of four numbers between them. Gives the columns.
static inline void to_columns(const Wide* rows, Wide* columns) {
    const Wide a = rows[0], b = rows[1], c = rows[2], d = rows[3];
#ifdef __AVX512F__
    const Wide left_ab = OLFBULB_PICK(a, b, 0, 4, 8, 12, 1, 5, 9, 13);
    const Wide left_cd = OLFBULB_PICK(c, d, 0, 4, 8, 12, 1, 5, 9, 13);
    const Wide right_ab = OLFBULB_PICK(a, b, 2, 6, 10, 14, 3, 7, 11, 15);
    const Wide right_cd = OLFBULB_PICK(c, d, 2, 6, 10, 14, 3, 7, 11, 15);
    columns[0] = OLFBULB_PICK(left_ab, left_cd, 0, 1, 2, 3, 8, 9, 10, 11);
    columns[1] = OLFBULB_PICK(left_ab, left_cd, 4, 5, 6, 7, 12, 13, 14, 15);
    columns[2] = OLFBULB_PICK(right_ab, right_cd, 0, 1, 2, 3, 8, 9, 10, 11);
    columns[3] = OLFBULB_PICK(right_ab, right_cd, 4, 5, 6, 7, 12, 13, 14, 15);
#else
    const Four even_ab = OLFBULB_PICK(a, b, 0, 4, 2, 6), odd_ab = OLFBULB_PICK(a, b, 1, 5, 3, 7);
    const Four even_cd = OLFBULB_PICK(c, d, 0, 4, 2, 6), odd_cd = OLFBULB_PICK(c, d, 1, 5, 3, 7);
    columns[0] = OLFBULB_PICK(even_ab, even_cd, 0, 1, 4, 5);
    columns[1] = OLFBULB_PICK(odd_ab, odd_cd, 0, 1, 4, 5);
    columns[2] = OLFBULB_PICK(even_ab, even_cd, 2, 3, 6, 7);
    columns[3] = OLFBULB_PICK(odd_ab, odd_cd, 2, 3, 6, 7);
#endif
}

#endif

}
