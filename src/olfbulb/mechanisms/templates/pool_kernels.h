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

// The working copies of some spines that are apart. They go back to the mechanism's variables when
// a spine joins its pool, before a pause, and at every step if the spine is recorded.
struct Apart {
    Wide g, ampa, bound, target, pulse_end, v_head;
    int pool[WIDE], spine[WIDE];
};

struct Place {
    int spine, pool, slot;  // the last counts the lanes of all bundles
    bool operator<(int other_spine) const { return spine < other_spine; }
};

// Who is where in one block of cells. It follows from the mechanisms' variables, so a checkpoint
// needs none of it.
struct Roster {
    std::vector<Apart> bundles;
    std::vector<unsigned char> in_use;  // of each bundle, a bit for each lane
    std::vector<Place> apart;  // in the spines' order, which fixes that of every sum
    std::vector<int> reached;  // by a spike, since the last step
    std::vector<int> shown, pool_of, first_spine;  // the last by pool
    std::vector<double> per_area;  // by pool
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
    PooledSpines(coreneuron::NrnThread* nt, int spine_type,
            coreneuron::Memb_list* pools, SpineConstants c, SpineVariables s)
        : nt(nt), spine_type(spine_type), c(c), s(s), roster(roster_of(nt)), pool_count(pools->nodecount),
          pool_node(pools->nodeindices), pool_ampa(pools->data),
          pool_bound(pools->data + pools->_nodecount_padded),
          v_last(pools->data + 2 * pools->_nodecount_padded) {
        if (roster.pool_of.empty()) fill_roster();
    }

    // In the middle of a step, before the voltages are solved for.
    void add_conductances() {
        note();
        take_apart();
        static std::vector<double> zeros;
        if (zeros.size() < size_t(pool_count)) zeros.resize(pool_count);
        double* g_apart = zeros.data();
        const Apart* bundles = roster.bundles.data();
        for (const Place& each : roster.apart) {
            g_apart[each.pool] += bundles[unsigned(each.slot) / WIDE].g[unsigned(each.slot) % WIDE];
        }
        in_lanes(pool_count, [&](long pool, auto zero) OLFBULB_INLINED {
            add_and_decay<decltype(zero)>(pool, g_apart);
        });
    }

    // At the end of a step.
    void step() {
        fire_pooled();
        static std::vector<int> leaving;
        for (size_t k = 0; k < roster.bundles.size(); ++k) {
            if (!roster.in_use[k]) continue;
            Apart& own = roster.bundles[k];
            for_bits(step_apart(own, roster.in_use[k]), [&](int lane) { leaving.push_back(own.spine[lane]); });
        }
        const double now = std::round(nt->_t / nt->_dt);
        std::sort(leaving.begin(), leaving.end());
        for (int i : leaving) join_pool(i, now);
        leaving.clear();
        if (is_near_pause(nt->_t)) {
            for (const Place& each : roster.apart) copy_back(each);
        }
        send_fired(nt, spine_type);
        for (int i : roster.shown) {
            if (s.pooled_at[i] < 0) {
                copy_back(*place_of(i));
                continue;
            }
            const Left left = left_in_pool(i, now);
            s.v_head[i] = v_last[roster.pool_of[i]];
            s.g[i] = through_neck(left.ampa, left.bound, s.v_head[i], c.mg_ratio, c.mg_slope, 0);
        }
    }

  private:
    coreneuron::NrnThread* const nt;
    const int spine_type;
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
        const coreneuron::Memb_list* spines = nt->_ml_list[spine_type];
        int i = 0;
        for (int pool = 0; pool < pool_count; ++pool) {
            roster.first_spine.push_back(i);
            roster.per_area.push_back(100 / nt->_actual_area[pool_node[pool]]);
            for (; i < spines->nodecount && spines->nodeindices[i] == pool_node[pool]; ++i) {
                roster.pool_of.push_back(pool);
                if (s.pooled_at[i] < 0) copy_in(i, add_place(i));
                if (s.arrived[i] > 0 || nt->_t < s.pulse_end[i]) roster.reached.push_back(i);
                if (s.shown[i]) roster.shown.push_back(i);
            }
        }
        roster.first_spine.push_back(i);
    }

    void note() const {
        if (!lookahead.notes) return;
        lookahead.note(&roster);
        lookahead.note(pool_node, pool_count);
        for (auto* values : {pool_ampa, pool_bound, v_last}) lookahead.note(values, pool_count);
        lookahead.note(roster.per_area.data(), pool_count);
        lookahead.follow(roster.bundles);
        lookahead.follow(roster.in_use);
        lookahead.follow(roster.apart);
    }

    std::vector<Place>::iterator place_of(int i) {
        return std::lower_bound(roster.apart.begin(), roster.apart.end(), i);
    }

    // Returns the slot, which is the first that was free.
    int add_place(int i) {
        size_t k = 0;
        while (k < roster.in_use.size() && roster.in_use[k] == (1 << WIDE) - 1) ++k;
        if (k == roster.in_use.size()) {
            roster.in_use.push_back(0);
            roster.bundles.emplace_back();
        }
        const int lane = __builtin_ctz(~roster.in_use[k]), slot = k * WIDE + lane;
        roster.in_use[k] |= 1 << lane;
        roster.apart.insert(place_of(i), {i, roster.pool_of[i], slot});
        return slot;
    }

    void copy_in(int i, int slot) {
        Apart& own = roster.bundles[slot / WIDE];
        const int lane = slot % WIDE;
        own.spine[lane] = i;
        own.pool[lane] = roster.pool_of[i];
        own.g[lane] = s.g[i];
        own.ampa[lane] = s.ampa[i];
        own.bound[lane] = s.bound[i];
        own.v_head[lane] = s.v_head[i];
        own.target[lane] = s.target[i];
        own.pulse_end[lane] = s.pulse_end[i];
    }

    void copy_back(const Place& place) const {
        const Apart& own = roster.bundles[place.slot / WIDE];
        const int i = place.spine, lane = place.slot % WIDE;
        s.g[i] = own.g[lane];
        s.ampa[i] = own.ampa[lane];
        s.bound[i] = own.bound[lane];
        s.v_head[i] = own.v_head[lane];
    }

    void join_pool(int i, double now) {
        const auto place = place_of(i);
        copy_back(*place);
        pool_ampa[place->pool] += s.ampa[i];
        pool_bound[place->pool] += s.bound[i];
        s.pooled_at[i] = now;
        roster.in_use[place->slot / WIDE] &= ~(1 << place->slot % WIDE);
        roster.apart.erase(place);
        while (!roster.in_use.empty() && !roster.in_use.back()) {
            roster.in_use.pop_back();
            roster.bundles.pop_back();
        }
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
        for (int i : reached) {
            const bool was_pooled = s.pooled_at[i] >= 0;
            if (was_pooled) {
                const int pool = roster.pool_of[i];
                const Left left = left_in_pool(i, now);
                pool_ampa[pool] -= left.ampa;
                pool_bound[pool] -= left.bound;
                s.ampa[i] = left.ampa;
                s.bound[i] = left.bound;
                s.v_head[i] = v_last[pool];
                s.pooled_at[i] = -1;
            }
            const int slot = was_pooled ? add_place(i) : place_of(i)->slot;
            if (!was_pooled) copy_back({i, roster.pool_of[i], slot});
            if (was_pooled || s.arrived[i] != 0) {
                s.ampa[i] += s.arrived[i];
                s.arrived[i] = 0;
                s.g[i] = through_neck(s.ampa[i], s.bound[i], s.v_head[i], c.mg_ratio, c.mg_slope, c.neck);
            }
            copy_in(i, slot);
        }
        reached.clear();
    }

    template <typename T>
    OLFBULB_INLINED void add_and_decay(int pool, double* g_apart) {
        T v, ampa, bound, apart, per_area, block;
        read(v_last + pool, v);
        read(pool_ampa + pool, ampa);
        read(pool_bound + pool, bound);
        read(g_apart + pool, apart);
        read(&roster.per_area[pool], per_area);
        magnesium_block(v, c.mg_ratio, c.mg_slope, block);
        const T density = (ampa + bound / block + apart) * per_area;
        add_to_nodes(nt->_actual_d, pool_node + pool, density);
        add_to_nodes(nt->_actual_rhs, pool_node + pool, density * (c.e - v));
        write(pool_ampa + pool, ampa * c.ampa_kept + FLOOR);
        write(pool_bound + pool, bound * c.kept_after + FLOOR);
        write(g_apart + pool, T{});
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

    // Returns a bit for each of the spines in use that can join its pool.
    OLFBULB_INLINED unsigned step_apart(Apart& own, unsigned in_use) {
        const Wide now = Wide{} + nt->_t, trigger = Wide{} + c.v_trigger, before = own.v_head;
        const Wide during = own.target + (own.bound - own.target) * c.kept_in_pulse;
        const Wide bound = own.bound = own.pulse_end > now ? during : own.bound * c.kept_after + FLOOR;
        const Wide ampa = own.ampa = own.ampa * c.ampa_kept + FLOOR;
        const Wide g = own.g = through_neck(ampa, bound, before, c.mg_ratio, c.mg_slope, c.neck);
        Wide v;
        gather(v_last, own.pool, v);
        const Wide v_head = own.v_head = v - g * c.neck * (v - c.e);
        // A head that has crossed before its segment would fire again with the pool.
        const unsigned ahead = where_greater(v_head, trigger) ^ where_greater(v, trigger);
        const unsigned weak = where_greater(Wide{} + POOL_UNDER, (ampa + bound) * c.neck);
        const unsigned can_join = in_use & weak & ~ahead & ~where_greater(own.pulse_end, now);
        for_bits(in_use & where_crossed(before, v_head, c.v_trigger), [&](int lane) { fire(own.spine[lane]); });
        return can_join;
    }

    void fire(int i) { fire_spine(nt, i, s.dead_until[i], c.dead_time); }
};

}
}
