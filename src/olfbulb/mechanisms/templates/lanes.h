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

// Turns four rows of four numbers into four columns.
static inline void transpose(Four& a, Four& b, Four& c, Four& d) {
    const Four even_ab{a[0], b[0], a[2], b[2]}, odd_ab{a[1], b[1], a[3], b[3]};
    const Four even_cd{c[0], d[0], c[2], d[2]}, odd_cd{c[1], d[1], c[3], d[3]};
    a = Four{even_ab[0], even_ab[1], even_cd[0], even_cd[1]};
    b = Four{odd_ab[0], odd_ab[1], odd_cd[0], odd_cd[1]};
    c = Four{even_ab[2], even_ab[3], even_cd[2], even_cd[3]};
    d = Four{odd_ab[2], odd_ab[3], odd_cd[2], odd_cd[3]};
}

}
