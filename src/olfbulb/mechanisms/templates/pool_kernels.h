// Folded spines whose conductance is too small to move their head's voltage simply add up, so their
// segment steps one sum for them all. A spike takes its spine out of that pool, and the spine is
// then stepped apart, like any folded spine, until its conductance is small again.
#pragma once
#include <cmath>

#include "kept.h"
#include "synapse_kernels.h"

namespace olfbulb {
namespace {  // each wiring rule's mechanism has rosters of its own

// Of g times the neck's resistance. At the threshold, the head is then within 0.04 mV of its segment.
constexpr double POOL_UNDER = 1e-3;

// Who is where in one block of cells. It follows from the mechanisms' variables, so a checkpoint
// needs none of it.
struct Roster {
    std::vector<int> apart, shown;  // in rising order, which fixes the order of every sum
    std::vector<int> reached;  // by a spike, since the last step
    std::vector<int> pool_of, first_spine;  // by spine; by pool
    std::vector<double> g_apart, per_area;  // by pool
};

Roster& roster_of(coreneuron::NrnThread* nt) {
    static Kept<Roster> kept;
    return kept.of(nt);
}

struct SpineVariables {
    double *g, *ampa, *bound, *target, *pulse_end, *v_head, *dead_until, *arrived, *pooled_at;
    const double* shown;
};

class PooledSpines {
  public:
    PooledSpines(coreneuron::NrnThread* nt, coreneuron::Memb_list* spines,
            coreneuron::Memb_list* pools, SpineConstants c, SpineVariables s)
        : nt(nt), spines(spines), c(c), s(s), roster(roster_of(nt)), pool_count(pools->nodecount),
          pool_node(pools->nodeindices), pool_ampa(pools->data),
          pool_bound(pools->data + pools->_nodecount_padded),
          v_last(pools->data + 2 * pools->_nodecount_padded) {
        if (roster.pool_of.empty()) fill_roster();
    }

    // In the middle of a step, before the voltages are solved for.
    void add_conductances() {
        take_apart();
        for (int i : roster.apart) roster.g_apart[roster.pool_of[i]] += s.g[i];
        int pool = 0;
        for (; pool + WIDE <= pool_count; pool += WIDE) add_and_decay<Wide>(pool);
        for (; pool < pool_count; ++pool) add_and_decay<double>(pool);
    }

    // At the end of a step.
    void step() {
        fire_pooled();
        const double now = std::round(nt->_t / nt->_dt);
        size_t kept = 0;
        for (int i : roster.apart) {
            if (step_apart(i)) {
                roster.apart[kept++] = i;
            } else {
                pool_ampa[roster.pool_of[i]] += s.ampa[i];
                pool_bound[roster.pool_of[i]] += s.bound[i];
                s.pooled_at[i] = now;
            }
        }
        roster.apart.resize(kept);
        for (int i : roster.shown) {
            if (s.pooled_at[i] < 0) continue;
            const Left left = left_in_pool(i, now);
            s.v_head[i] = v_last[roster.pool_of[i]];
            s.g[i] = through_neck(left.ampa, left.bound, s.v_head[i], c.mg_ratio, c.mg_slope, 0);
        }
    }

  private:
    coreneuron::NrnThread* const nt;
    const coreneuron::Memb_list* const spines;
    const SpineConstants c;
    const SpineVariables s;
    Roster& roster;
    const int pool_count;
    const int* const pool_node;
    double *const pool_ampa, *const pool_bound, *const v_last;

    struct Left {
        double ampa, bound;
    };

    void fill_roster() {
        int i = 0;
        for (int pool = 0; pool < pool_count; ++pool) {
            roster.first_spine.push_back(i);
            roster.per_area.push_back(100 / nt->_actual_area[pool_node[pool]]);
            for (; i < spines->nodecount && spines->nodeindices[i] == pool_node[pool]; ++i) {
                roster.pool_of.push_back(pool);
                if (s.pooled_at[i] < 0) roster.apart.push_back(i);
                if (s.arrived[i] > 0 || nt->_t < s.pulse_end[i]) roster.reached.push_back(i);
                if (s.shown[i]) roster.shown.push_back(i);
            }
        }
        roster.first_spine.push_back(i);
        roster.g_apart.resize(pool_count);
    }

    // What has become of the conductances that a spine gave to the pool, by step `now`.
    Left left_in_pool(int i, double now) const {
        const double steps = now - s.pooled_at[i];
        // After this many time constants of NMDA nothing is left, and pow would be slow.
        if (steps * (1 - c.kept_after) > 30 && steps * (1 - c.ampa_kept) > 30) return {0, 0};
        return {s.ampa[i] * std::pow(c.ampa_kept, steps), s.bound[i] * std::pow(c.kept_after, steps)};
    }

    void take_apart() {
        std::vector<int>& reached = roster.reached;
        if (reached.empty()) return;
        std::sort(reached.begin(), reached.end());
        const double now = std::floor(nt->_t / nt->_dt);
        const size_t before = roster.apart.size();
        for (int i : reached) {
            if (s.pooled_at[i] >= 0) {
                const int pool = roster.pool_of[i];
                const Left left = left_in_pool(i, now);
                pool_ampa[pool] -= left.ampa;
                pool_bound[pool] -= left.bound;
                s.ampa[i] = left.ampa;
                s.bound[i] = left.bound;
                s.v_head[i] = v_last[pool];
                s.pooled_at[i] = -1;
                roster.apart.push_back(i);
            } else if (s.arrived[i] == 0) {
                continue;
            }
            s.ampa[i] += s.arrived[i];
            s.arrived[i] = 0;
            s.g[i] = through_neck(s.ampa[i], s.bound[i], s.v_head[i], c.mg_ratio, c.mg_slope, c.neck);
        }
        std::inplace_merge(roster.apart.begin(), roster.apart.begin() + before, roster.apart.end());
        reached.clear();
    }

    template <typename T>
    void add_and_decay(int pool) {
        T v, ampa, bound, apart, per_area, block;
        read(v_last + pool, v);
        read(pool_ampa + pool, ampa);
        read(pool_bound + pool, bound);
        read(&roster.g_apart[pool], apart);
        read(&roster.per_area[pool], per_area);
        magnesium_block(v, c.mg_ratio, c.mg_slope, block);
        const T density = (ampa + bound / block + apart) * per_area;
        add_to_nodes(nt->_actual_d, pool_node + pool, density);
        add_to_nodes(nt->_actual_rhs, pool_node + pool, density * (c.e - v));
        write(pool_ampa + pool, ampa * c.ampa_kept + FLOOR);
        write(pool_bound + pool, bound * c.kept_after + FLOOR);
        write(&roster.g_apart[pool], T{});
    }

    // A pooled spine's head is at its segment's voltage, so they all fire together.
    void fire_pooled() {
        const double* voltage = nt->_actual_v;
        int pool = 0;
        for (; pool + WIDE <= pool_count; pool += WIDE) {
            Wide v;
            read_nodes(voltage, pool_node + pool, v);
            if (where_crossed(at<Wide>(v_last + pool), v, c.v_trigger)) {
                fire_pools(pool, pool + WIDE);
            } else {
                write(v_last + pool, v);
            }
        }
        fire_pools(pool, pool_count);
    }

    void fire_pools(int first, int end) {
        const double* voltage = nt->_actual_v;
        for (int pool = first; pool < end; ++pool) {
            const double v = voltage[pool_node[pool]];
            if (v > c.v_trigger && v_last[pool] <= c.v_trigger) {
                for (int i = roster.first_spine[pool]; i < roster.first_spine[pool + 1]; ++i) {
                    if (s.pooled_at[i] >= 0) fire(i);
                }
            }
            v_last[pool] = v;
        }
    }

    // Whether the spine has to stay apart.
    bool step_apart(int i) {
        const bool in_pulse = nt->_t < s.pulse_end[i];
        const double during = s.target[i] + (s.bound[i] - s.target[i]) * c.kept_in_pulse;
        const double bound = s.bound[i] = in_pulse ? during : s.bound[i] * c.kept_after + FLOOR;
        const double ampa = s.ampa[i] = s.ampa[i] * c.ampa_kept + FLOOR;
        const double before = s.v_head[i], v = v_last[roster.pool_of[i]];
        const double g = s.g[i] = through_neck(ampa, bound, before, c.mg_ratio, c.mg_slope, c.neck);
        const double v_head = s.v_head[i] = v - g * c.neck * (v - c.e);
        if (v_head > c.v_trigger && before <= c.v_trigger) fire(i);
        // A head that has crossed before its segment would fire again with the pool.
        const bool ahead = (v_head > c.v_trigger) != (v > c.v_trigger);
        return in_pulse | ahead | ((ampa + bound) * c.neck >= POOL_UNDER);
    }

    void fire(int i) {
        void* process = nt->_vdata[spines->pdata[spines->_nodecount_padded + i]];
        fire_spine(nt, process, s.dead_until[i], c.dead_time);
    }
};

}
}
