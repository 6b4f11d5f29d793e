// Arithmetic on four compartments at once. Each lane rounds as a lone double would, so a result
// does not depend on whether its compartment is in a group of four or among those left over.
#pragma once

namespace olfbulb {

typedef double Four __attribute__((vector_size(32)));
typedef double Unaligned __attribute__((vector_size(32), aligned(8)));

constexpr double FLOOR = 1e-100;  // keeps decayed values out of the slow subnormal range

static inline void read(const double* values, Four& into) { into = *(const Unaligned*) values; }
static inline void read(const double* values, double& into) { into = *values; }
static inline void write(double* values, const Four& from) { *(Unaligned*) values = from; }
static inline void write(double* values, double from) { *values = from; }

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

// A density mechanism's nodes come in rising order, and mostly without gaps.
static inline void read_nodes(const double* values, const int* node, Four& into) {
    if (node[3] - node[0] == 3) {
        into = *(const Unaligned*) (values + node[0]);
    } else {
        into = Four{values[node[0]], values[node[1]], values[node[2]], values[node[3]]};
    }
}

static inline void read_nodes(const double* values, const int* node, double& into) {
    into = values[*node];
}

static inline void add_to_nodes(double* values, const int* node, const Four& more) {
    if (node[3] - node[0] == 3) {
        *(Unaligned*) (values + node[0]) += more;
    } else {
        for (int lane = 0; lane < 4; ++lane) values[node[lane]] += more[lane];
    }
}

static inline void add_to_nodes(double* values, const int* node, double more) {
    values[*node] += more;
}

#if defined(__clang__)
#define OLFBULB_PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef long long Picks __attribute__((vector_size(32)));
#define OLFBULB_PICK(a, b, ...) __builtin_shuffle(a, b, Picks{__VA_ARGS__})
#endif

// Turns four rows of four numbers into four columns.
static inline void transpose(Four& a, Four& b, Four& c, Four& d) {
    const Four even_ab = OLFBULB_PICK(a, b, 0, 4, 2, 6), odd_ab = OLFBULB_PICK(a, b, 1, 5, 3, 7);
    const Four even_cd = OLFBULB_PICK(c, d, 0, 4, 2, 6), odd_cd = OLFBULB_PICK(c, d, 1, 5, 3, 7);
    a = OLFBULB_PICK(even_ab, even_cd, 0, 1, 4, 5);
    b = OLFBULB_PICK(odd_ab, odd_cd, 0, 1, 4, 5);
    c = OLFBULB_PICK(even_ab, even_cd, 2, 3, 6, 7);
    d = OLFBULB_PICK(odd_ab, odd_cd, 2, 3, 6, 7);
}

}
