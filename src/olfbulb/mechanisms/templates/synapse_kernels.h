// The fast form's synapses, as loops over all the instances in one block of cells.
// Conductances are in uS. Each result depends on its own cell alone, in a fixed order, so
// that it is the same on any number of ranks.
#pragma once
#include <algorithm>
#include <vector>

#include "kept.h"

namespace coreneuron {
extern NetCvode* net_cvode_instance;
}

namespace olfbulb {

// What magnesium divides the NMDA conductance by.
template <typename T>
static inline void magnesium_block(const T& v, double mg_ratio, double mg_slope, T& block) {
    // exp(16 y) by a polynomial, which the compiler can vectorise.
    T y = v * (-mg_slope / 16);
    const T square = y * y;
    y = (1 + y) + square * ((0.5 + y * (1.0 / 6)) + square * (1.0 / 24));
    y *= y;
    y *= y;
    y *= y;
    block = 1 + mg_ratio * y * y;
}

// The receptors' conductance in series with the neck, with the magnesium block at the head.
template <typename T>
static inline T through_neck(T ampa, T bound, T v_head, double mg_ratio, double mg_slope, double neck) {
    T block;
    magnesium_block(v_head, mg_ratio, mg_slope, block);
    const T total = ampa * block + bound;
    return total / (block + total * neck);
}

static inline void add_conductances(coreneuron::NrnThread* nt, int count,
        const int* __restrict node, const double* __restrict g, double e) {
    if (count == 0) return;
    lookahead.note(node, count);
    lookahead.note(g, count);
    lookahead.note(nt->_actual_area + node[0], node[count - 1] - node[0] + 1);
    static thread_local std::vector<Wide> zeros;
    if (zeros.size() * WIDE < size_t(nt->end)) zeros.resize(nt->end / WIDE + 1);
    double* __restrict total = (double*) zeros.data();
    // Instances come in the order of their nodes. Each sum waits for the one before it, so four
    // parts of the list are summed side by side, with no node split between two.
    int border[5] = {0, 0, 0, 0, count}, shortest = count;
    for (int part = 1; part <= 4; ++part) {
        int& i = border[part] = std::max(border[part - 1], count * part / 4);
        while (i > 0 && i < count && node[i] == node[i - 1]) ++i;
        shortest = std::min(shortest, i - border[part - 1]);
    }
    for (int k = 0; k < shortest; ++k) {
        for (int part = 0; part < 4; ++part) total[node[border[part] + k]] += g[border[part] + k];
    }
    for (int part = 0; part < 4; ++part) {
        for (int i = border[part] + shortest; i < border[part + 1]; ++i) total[node[i]] += g[i];
    }
    const double* __restrict v = nt->_actual_v;
    const double* __restrict area = nt->_actual_area;
    double* __restrict diagonal = nt->_actual_d;
    double* __restrict rhs = nt->_actual_rhs;
    // CoreNEURON pads the nodes' arrays to whole vectors.
    for (long n = node[0] / WIDE * WIDE, last = node[count - 1]; n <= last; n += WIDE) {
        const Wide density = at<Wide>(total + n) * 100 / at<Wide>(area + n);
        write(total + n, Wide{});
        write(diagonal + n, at<Wide>(diagonal + n) + density);
        write(rhs + n, at<Wide>(rhs + n) - density * (at<Wide>(v + n) - e));
    }
}

// The GABA receptors of one block of cells, of which a segment has one instance.
class Gaba {
  public:
    Gaba(const coreneuron::NrnThread* nt, const coreneuron::Memb_list* instances)
        : bundles(instances, {}, {}), areas(bundles.all.size(), Wide{} + HUGE_VAL) {  // so padding adds 0
        for (int i = 0; i < instances->nodecount; ++i) {
            areas[i / WIDE][i % WIDE] = nt->_actual_area[instances->nodeindices[i]];
        }
    }

    // Adds the conductances to the matrix, and moves them on. CoreNEURON pads them to whole bundles.
    void step(const coreneuron::NrnThread* nt, double e, double rising_kept, double falling_kept,
            double* g, double* rising, double* falling, double* arrived) const {
        const Bundles::View view = bundles.view();
        const Bundles::Bundle* all = bundles.all.data();
        const Wide* area = areas.data();
        const long count = areas.size();
        const double* voltage = nt->_actual_v;
        double *diagonal = nt->_actual_d, *rhs = nt->_actual_rhs;
        lookahead.note(area, count);
        for (auto* values : {g, rising, falling, arrived}) lookahead.note(values, count * WIDE);
        for (long k = 0, i = 0; k < count; ++k, i += WIDE) {
            const int node = all[k].node;
            const Wide density = at<Wide>(g + i) * 100 / area[k], more = at<Wide>(arrived + i);
            view.add(diagonal, node, density);
            view.add(rhs, node, -(density * (view.read(voltage, node) - e)));
            const Wide up = (at<Wide>(rising + i) + more) * rising_kept + FLOOR;
            const Wide down = (at<Wide>(falling + i) + more) * falling_kept + FLOOR;
            write(rising + i, up);
            write(falling + i, down);
            write(arrived + i, Wide{});
            write(g + i, down - up);
        }
    }

  private:
    const Bundles bundles;
    std::vector<Wide> areas;
};

struct SpineConstants {
    double e, ampa_kept, kept_in_pulse, kept_after, mg_ratio, mg_slope, neck, v_trigger, dead_time;
};

inline std::vector<int> fired;  // the instances whose spikes are yet to be sent

static inline void fire_spine(coreneuron::NrnThread* nt, int spine, double& dead_until, double dead_time) {
    if (nt->_t < dead_until) return;
    dead_until = nt->_t + dead_time - nt->_dt / 2;
    fired.push_back(spine);
}

// Spines mostly fire together, so their sources can be fetched together too.
static inline void send_fired(coreneuron::NrnThread* nt, int type) {
    using namespace coreneuron;
    if (fired.empty()) return;
    const int* source = nt->pnt2presyn_ix[corenrn.get_pnttype2presyn()[type]];
    for (int i : fired) __builtin_prefetch(nt->presyns + source[i]);
    for (int i : fired) nt->presyns[source[i]].send(nt->_t, net_cvode_instance, nt);
    fired.clear();
}

static inline void step_spines(coreneuron::NrnThread* nt, int count, const int* __restrict node,
        int type, const SpineConstants c, double* __restrict g, double* __restrict ampa,
        double* __restrict bound, const double* __restrict target,
        const double* __restrict pulse_end, double* __restrict v_head, double* dead_until) {
    for (auto* values : {ampa, bound, v_head}) lookahead.note(values, count);
    for (auto* values : {target, pulse_end}) lookahead.note(values, count);
    const double* __restrict voltage = nt->_actual_v;
    const double now = nt->_t;
    in_lanes(count, [&](long i, auto zero) OLFBULB_INLINED {
        using T = decltype(zero);
        const T had = at<T>(bound + i), goal = at<T>(target + i);
        const T during = goal + (had - goal) * c.kept_in_pulse, after = had * c.kept_after + FLOOR;
        const T nmda = at<T>(pulse_end + i) > now ? during : after;
        const T fast = at<T>(ampa + i) * c.ampa_kept + FLOOR;
        write(bound + i, nmda);
        write(ampa + i, fast);
        write(g + i, through_neck(fast, nmda, at<T>(v_head + i), c.mg_ratio, c.mg_slope, c.neck));
    });
    in_lanes(count, [&](long i, auto v) OLFBULB_INLINED {
        using T = decltype(v);
        gather(voltage, node + i, v);
        const T head = v - at<T>(g + i) * c.neck * (v - c.e);
        const unsigned crossed = where_crossed(at<T>(v_head + i), head, c.v_trigger);
        write(v_head + i, head);
        for_bits(crossed, [&](int lane) { fire_spine(nt, i + lane, dead_until[i + lane], c.dead_time); });
    });
    send_fired(nt, type);
}

}
