// What a kernel works out for a block of cells, and keeps until the next pause. Values change only
// in pauses, so it can copy them into a form that is quicker to read.
#pragma once
#include <algorithm>
#include <cmath>
#include <coreneuron/apps/corenrn_parameters.hpp>
#include <cstring>
#include <functional>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lanes.h"
#include "lookahead.h"

namespace olfbulb {

// After each pause CoreNEURON makes its blocks anew, with a timer at 0 that it never uses.
inline double birth_of(coreneuron::NrnThread* nt) {
    static double births;
    if (nt->_ctime == 0) nt->_ctime = ++births;
    return nt->_ctime;
}

// Whether this time is in the last two steps before the next pause, or later.
inline bool is_near_pause(double time) {
    return time > coreneuron::corenrn_param.tstop - 1.75 * coreneuron::dt;
}

inline std::vector<std::function<void()>> forgetters;  // one for each Kept

template <typename T>
class Kept {
  public:
    Kept() {
        forgetters.push_back([this] { entries.clear(); });
    }

    // The block's own, which is made of these arguments if there is none since the last pause.
    template <typename... Arguments>
    T& of(coreneuron::NrnThread* nt, Arguments... arguments) {
        if (entries.size() != size_t(coreneuron::nrn_nthread)) entries.resize(coreneuron::nrn_nthread);
        Entry& entry = entries[nt->id];
        if (entry.birth != birth_of(nt)) {
            entry.value.emplace(arguments...);
            entry.birth = birth_of(nt);
        }
        return *entry.value;
    }

  private:
    struct Entry {
        double birth = 0;
        std::optional<T> value;
    };
    std::vector<Entry> entries;
};

// Rows of numbers, of which equal ones are stored once. Like cells have few that differ.
class DistinctRows {
  public:
    // Returns the row's place. One that fills vectors begins where a vector does.
    int add(const std::vector<double>& row) {
        const size_t bytes = row.size() * sizeof(double);
        const size_t hash = std::hash<std::string_view>()({(const char*) row.data(), bytes});
        const auto known = places.find(hash);
        if (known != places.end() && known->second + row.size() <= values.size() &&
            !memcmp(&values[known->second], row.data(), bytes)) {
            return known->second;
        }
        while (row.size() % WIDE == 0 && values.size() % WIDE) values.push_back(0);
        values.insert(values.end(), row.begin(), row.end());
        return places[hash] = values.size() - row.size();
    }

    std::vector<Wide> stored() const {
        std::vector<Wide> copy(values.size() / WIDE + 1);
        std::copy(values.begin(), values.end(), (double*) copy.data());
        return copy;
    }

  private:
    std::vector<double> values;
    std::unordered_map<size_t, int> places;  // by hash
};

// A mechanism's instances in bundles of WIDE, with copies of their parameters. Where the
// last bundle is short, it repeats its last node with parameters of 0.
class Bundles {
  public:
    struct Bundle {
        int node;  // the first of neighbours, or else ~ the place of them all in `scattered`
        int places[2];  // of the two kinds of parameters
    };
    using Parameters = std::initializer_list<const double*>;

    // Those parameters that spines change are stored apart from those that they mostly do not.
    Bundles(const coreneuron::Memb_list* instances, Parameters varied, Parameters usual) {
        const int count = instances->nodecount, *nodes = instances->nodeindices;
        DistinctRows distinct;
        std::vector<double> row;
        auto place_of = [&](const Parameters& parameters, int first) {
            row.clear();
            for (const double* each : parameters) {
                for (int i = first; i < first + WIDE; ++i) row.push_back(i < count ? each[i] : 0);
            }
            return row.empty() ? 0 : distinct.add(row);
        };
        for (int first = 0; first < count; first += WIDE) {
            bool in_a_row = first + WIDE <= count;
            for (int i = 1; in_a_row && i < WIDE; ++i) in_a_row = nodes[first + i] == nodes[first] + i;
            all.push_back({in_a_row ? nodes[first] : ~int(scattered.size()),
                {place_of(varied, first), place_of(usual, first)}});
            for (int i = first; !in_a_row && i < first + WIDE; ++i) {
                scattered.push_back(nodes[std::min(i, count - 1)]);
            }
        }
        rows = distinct.stored();
    }

    std::vector<Bundle> all;
    std::vector<int> scattered;
    std::vector<Wide> rows;

    struct View {
        const int* scattered;
        const double* rows;

        const Wide* varied(const Bundle& own) const { return (const Wide*) (rows + own.places[0]); }
        const Wide* usual(const Bundle& own) const { return (const Wide*) (rows + own.places[1]); }

        OLFBULB_INLINED Wide read(const double* by_node, int node) const {
            if (node >= 0) return at<Wide>(by_node + node);
            Wide values;
            gather(by_node, scattered + ~node, values);
            return values;
        }

        OLFBULB_INLINED void add(double* by_node, int node, const Wide& more) const {
            if (node >= 0) return write(by_node + node, at<Wide>(by_node + node) + more);
            scatter_add(by_node, scattered + ~node, more);
        }
    };

    View view() const {
        lookahead.note(this);
        lookahead.note(all.data(), all.size());
        lookahead.note(scattered.data(), scattered.size());
        lookahead.note(rows.data(), rows.size());
        return {scattered.data(), (const double*) rows.data()};
    }
};

}
