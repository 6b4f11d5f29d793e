// The cable equations of one block of cells, for several cells at once. Every sum has the order
// that it has in CoreNEURON, which takes one node at a time, so the results are the same to the
// last digit.
#pragma once
#include <tuple>

#include "kept.h"

namespace olfbulb {

// Hines's elimination, in an order that leaves the processor several independent nodes at a time.
class Elimination {
  public:
    explicit Elimination(const coreneuron::NrnThread* nt) {
        const int roots = nt->ncell, count = nt->end, *parents = nt->_v_parent_index;
        std::vector<std::vector<int>> children(count);
        std::vector<int> height(count);
        for (int node = roots; node < count; ++node) children[parents[node]].push_back(node);
        for (int node = count - 1; node >= roots; --node) {
            height[parents[node]] = std::max(height[parents[node]], height[node] + 1);
        }
        auto joins = [&](int node, const Group& group) {
            const std::vector<int>&own = children[node], &first = children[group.node];
            auto follows = [&](int each, int other) { return each == other + group.size; };
            return node != roots && height[node] == height[group.node] &&
                (node < roots || follows(parents[node], group.parent)) &&
                std::equal(own.begin(), own.end(), first.begin(), first.end(), follows);
        };
        for (int node = 0; node < count; ++node) {
            if (node > 0 && joins(node, groups.back())) {
                ++groups.back().size;
                continue;
            }
            const std::vector<int>& own = children[node];
            const bool plain = node >= roots && own.size() == 1;
            groups.push_back({node, 1, node < roots ? -1 : parents[node],
                plain ? own[0] : ~int(others.size())});
            if (plain) continue;
            others.push_back(own.size());
            others.insert(others.end(), own.begin(), own.end());
        }
        // Like groups come in a row, so that the processor foresees the branches.
        auto rank = [&](const Group& g) { return std::tuple(height[g.node], g.child < 0, g.size, g.node); };
        std::sort(groups.begin(), groups.end(), [&](auto& a, auto& b) { return rank(a) < rank(b); });
        DistinctRows distinct;
        std::vector<double> row;
        for (Group& group : groups) {
            auto append = [&](const double* from) { row.insert(row.end(), from, from + group.size); };
            row.clear();
            append(nt->_actual_b + group.node);
            for (int child : children[group.node]) {
                append(nt->_actual_a + child);
                append(nt->_actual_b + child);
            }
            group.couplings = distinct.add(row);
        }
        couplings = distinct.stored();
    }

    // Adds the axial currents to the membranes' matrix, leaves the solution in `rhs`, and moves the
    // voltages by it.
    void solve(const coreneuron::NrnThread* nt) const {
        lookahead.note(groups.data(), groups.size());
        lookahead.note(others.data(), others.size());
        lookahead.note(couplings.data(), couplings.size());
        const Matrix m{nt->_actual_v, (const double*) couplings.data(), nt->_actual_d, nt->_actual_rhs};
        const double reach = coreneuron::secondorder ? 2 : 1;  // a second-order step solves for its middle
        for (const Group& group : groups) {
            if (group.child >= 0) {
                in_groups(group, [&](const Group& own, long lane, auto zero) OLFBULB_INLINED {
                    eliminate<decltype(zero)>(m, own, lane, true, &own.child, 1);
                });
            } else {
                eliminate_other(m, group);
            }
        }
        for (auto group = groups.rbegin(); group != groups.rend(); ++group) {
            in_groups(*group, [&](const Group& own, long lane, auto zero) OLFBULB_INLINED {
                substitute<decltype(zero)>(m, own, lane, reach);
            });
        }
    }

  private:
    // Neighbouring nodes whose parents are neighbours too, and so are their children. Nodes are
    // interleaved, so that holds in like cells.
    struct Group {
        int node, size;
        int parent;  // of the first node; -1 for a root
        int child;  // of that node; for a root, a fork or a tip, ~ its place in `others`
        int couplings;  // the place of the nodes' own below the diagonal, and then each child's two
    };

    struct Matrix {
        double* voltage;
        const double* couplings;
        double *diagonal, *rhs;
    };

    std::vector<Group> groups;  // from the tips to the roots
    std::vector<int> others;  // how many children a node has, and then those
    std::vector<Wide> couplings;

    template <typename Work>
    OLFBULB_INLINED static void in_groups(const Group& group, Work work) {
        if (group.size == 1) return work(Group{group.node, 1, group.parent, group.child, group.couplings}, 0, 0.0);
        const Group own = group;
        in_lanes<true>(own.size, [&](long lane, auto zero) OLFBULB_INLINED { work(own, lane, zero); });
    }

    __attribute__((noinline)) void eliminate_other(const Matrix m, const Group group) const {
        const int* listed = &others[~group.child];
        in_lanes<true>(group.size, [&](long lane, auto zero) OLFBULB_INLINED {
            eliminate<decltype(zero)>(m, group, lane, group.parent >= 0, listed + 1, *listed);
        });
    }

    template <typename T>
    OLFBULB_INLINED static void eliminate(const Matrix& m, const Group& group, long lane,
            bool has_parent, const int* children, int count) {
        auto coupling = [&](long k) { return at<T>(m.couplings + group.couplings + k * group.size + lane); };
        const long node = group.node + lane;
        const T v = at<T>(m.voltage + node);
        T rhs = at<T>(m.rhs + node), diagonal = at<T>(m.diagonal + node);
        if (has_parent) {
            rhs -= coupling(0) * (at<T>(m.voltage + group.parent + lane) - v);
            diagonal -= coupling(0);
        }
        for (int k = 0; k < count; ++k) {
            rhs += coupling(2 * k + 1) * (v - at<T>(m.voltage + children[k] + lane));
            diagonal -= coupling(2 * k + 1);
        }
        for (int k = count - 1; k >= 0; --k) {
            const T share = coupling(2 * k + 1) / at<T>(m.diagonal + children[k] + lane);
            diagonal -= share * coupling(2 * k + 2);
            rhs -= share * at<T>(m.rhs + children[k] + lane);
        }
        write(m.diagonal + node, diagonal);
        write(m.rhs + node, rhs);
    }

    template <typename T>
    OLFBULB_INLINED static void substitute(const Matrix& m, const Group& group, long lane, double reach) {
        const long node = group.node + lane;
        T rhs = at<T>(m.rhs + node);
        if (group.parent >= 0) {
            rhs -= at<T>(m.couplings + group.couplings + lane) * at<T>(m.rhs + group.parent + lane);
        }
        const T rise = rhs / at<T>(m.diagonal + node);
        write(m.rhs + node, rise);
        write(m.voltage + node, at<T>(m.voltage + node) + reach * rise);
    }
};

}
