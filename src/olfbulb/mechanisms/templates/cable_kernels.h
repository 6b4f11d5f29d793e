// The cable equations of one block of cells, for several cells at once. The linker puts these in
// the place of CoreNEURON's own functions, which take one node at a time. Every sum keeps its
// order, so the results are the same to the last digit. They leave out what the model never
// turns on: GPUs, and CoreNEURON's own node orders.
#pragma once
#include <coreneuron/sim/fast_imem.hpp>
#include <vector>

#include "lanes.h"

namespace olfbulb {

// Neighbouring nodes, taken `width` at a time. Nodes are interleaved, so in like cells their
// parents are neighbours too.
struct Stretch {
    int first, end, width;
};

static inline bool can_go_together(const coreneuron::NrnThread* nt, int first, int width) {
    const int* parent = nt->_v_parent_index;
    if (first + width > nt->end || parent[first] + width > first) return false;
    for (int lane = 1; lane < width; ++lane) {
        if (parent[first + lane] != parent[first] + lane) return false;
    }
    return true;
}

// All the nodes that have a parent, in rising order. After a pause they are in the same order.
static inline const std::vector<Stretch>& stretches_of(const coreneuron::NrnThread* nt) {
    static std::vector<std::vector<Stretch>> by_block(coreneuron::nrn_nthread);
    std::vector<Stretch>& found = by_block[nt->id];
    if (!found.empty()) return found;
    for (int node = nt->ncell; node < nt->end;) {
        int width = 1;
        if (can_go_together(nt, node, 4)) width = 4;
        if (can_go_together(nt, node, WIDE)) width = WIDE;
        if (found.empty() || found.back().width != width) found.push_back({node, node, width});
        found.back().end = node += width;
    }
    return found;
}

// Calls `work` with each node, and with a zero of the type that holds as many as go together.
template <bool TOWARDS_ROOTS, typename Work>
static inline void for_each_node(const coreneuron::NrnThread* nt, Work work) {
    const std::vector<Stretch>& stretches = stretches_of(nt);
    for (size_t k = 0; k < stretches.size(); ++k) {
        const Stretch own = stretches[TOWARDS_ROOTS ? stretches.size() - 1 - k : k];
        auto go_through = [&](auto zero) {
            constexpr int WIDTH = sizeof(zero) / sizeof(double);
            if (TOWARDS_ROOTS) {
                for (int node = own.end - WIDTH; node >= own.first; node -= WIDTH) work(node, zero);
            } else {
                for (int node = own.first; node < own.end; node += WIDTH) work(node, zero);
            }
        };
        if (own.width == WIDE) {
            go_through(Wide{});
        } else if (own.width == 4) {
            go_through(Four{});
        } else {
            go_through(0.0);
        }
    }
}

// `above` and `below` couple a node to its parent, on the two sides of the diagonal.
struct Matrix {
    const int* parent;
    const double *above, *below;
    double *diagonal, *rhs;

    explicit Matrix(const coreneuron::NrnThread* nt)
        : parent(nt->_v_parent_index), above(nt->_actual_a), below(nt->_actual_b),
          diagonal(nt->_actual_d), rhs(nt->_actual_rhs) {}
};

static inline void add_axial_currents(const coreneuron::NrnThread* nt) {
    const Matrix m(nt);
    const double* voltage = nt->_actual_v;
    for_each_node<false>(nt, [=](int node, auto zero) {
        using T = decltype(zero);
        const int parent = m.parent[node];
        const T above = at<T>(m.above + node), below = at<T>(m.below + node);
        const T drop = at<T>(voltage + parent) - at<T>(voltage + node);
        write(m.rhs + node, at<T>(m.rhs + node) - below * drop);
        write(m.rhs + parent, at<T>(m.rhs + parent) + above * drop);
        write(m.diagonal + node, at<T>(m.diagonal + node) - below);
        write(m.diagonal + parent, at<T>(m.diagonal + parent) - above);
    });
}

// Hines's elimination, from the tips to the roots and back. It leaves the solution in `rhs`.
static inline void solve(const coreneuron::NrnThread* nt) {
    const Matrix m(nt);
    for_each_node<true>(nt, [=](int node, auto zero) {
        using T = decltype(zero);
        const int parent = m.parent[node];
        const T share = at<T>(m.above + node) / at<T>(m.diagonal + node);
        write(m.diagonal + parent, at<T>(m.diagonal + parent) - share * at<T>(m.below + node));
        write(m.rhs + parent, at<T>(m.rhs + parent) - share * at<T>(m.rhs + node));
    });
    for (int root = 0; root < nt->ncell; ++root) m.rhs[root] /= m.diagonal[root];
    for_each_node<false>(nt, [=](int node, auto zero) {
        using T = decltype(zero);
        const T from_parent = at<T>(m.below + node) * at<T>(m.rhs + m.parent[node]);
        write(m.rhs + node, (at<T>(m.rhs + node) - from_parent) / at<T>(m.diagonal + node));
    });
}

static inline void add_membranes(coreneuron::NrnThread* nt) {
    using namespace coreneuron;
    memset(nt->_actual_rhs, 0, nt->end * sizeof(double));
    memset(nt->_actual_d, 0, nt->end * sizeof(double));
    NrnFastImem* for_i_membrane = nt->nrn_fast_imem;  // only if someone records that
    if (for_i_membrane) {
        memset(for_i_membrane->nrn_sav_rhs, 0, nt->end * sizeof(double));
        memset(for_i_membrane->nrn_sav_d, 0, nt->end * sizeof(double));
    }
    nrn_ba(nt, BEFORE_BREAKPOINT);
    for (auto part : {&Memb_func::current, &Memb_func::jacob}) {
        for (NrnThreadMembList* each = nt->tml; each; each = each->next) {
            if (auto add = corenrn.get_memb_func(each->index).*part) add(nt, each->ml, each->index);
        }
    }
    if (nt->tml) nrn_jacob_capacitance(nt, nt->tml->ml, nt->tml->index);
    if (!for_i_membrane) return;
    // Electrodes have entered their own currents there, which so drop out.
    for (int node = 0; node < nt->end; ++node) {
        for_i_membrane->nrn_sav_rhs[node] -= nt->_actual_rhs[node];
        for_i_membrane->nrn_sav_d[node] += nt->_actual_d[node];
    }
}

}

// These replace CoreNEURON's functions of the same name. Only running shows that the linker took
// them, so the three that make a step count their calls for clock.mod.j2, which includes this file.
namespace coreneuron {

void* setup_tree_matrix_minimal(NrnThread* nt) {
    ++matrix_calls;
    olfbulb::add_membranes(nt);
    olfbulb::add_axial_currents(nt);
    return nullptr;
}

void nrn_solve_minimal(NrnThread* nt) {
    ++matrix_calls;
    olfbulb::solve(nt);
}

void update(NrnThread* nt) {
    ++matrix_calls;
    const double reach = secondorder ? 2 : 1;  // a second-order step has solved for its middle
    double* voltage = nt->_actual_v;
    const double* rise = nt->_actual_rhs;
    for (int node = 0, end = nt->end; node < end; ++node) voltage[node] += reach * rise[node];
    if (nt->tml) nrn_cur_capacitance(nt, nt->tml->ml, nt->tml->index);
    if (nrn_use_fast_imem) nrn_calc_fast_imem(nt);
}

// CoreNEURON asks for a name at every event and step, and would search all names each time.
const char* nrn_get_mechname(int type) {
    const char* name = corenrn.get_memb_func(type).sym;
    return name ? name : "an unregistered mechanism";
}

}
