// Gap junctions, solved together with the cables of the cells that they join.
//
// The simulator has just solved each cell as if it were alone, and has left its matrix eliminated.
// The step is linear in any further current, so what the junctions' currents add can be had from
// that matrix. Those currents are found here, such that each obeys Ohm's law at the voltages that
// result. A junction is so as implicit as the resistance between two compartments of one cell.
#pragma once
#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace olfbulb {

using Values = std::vector<double>;

// The nodes of one block of cells. `above` and `below` couple each to its parent.
struct Cables {
    int roots, end;
    const int* parent;
    const double *above, *below, *diagonal, *area_um2;
    double *rise, *voltage;
    double reach;  // 2 for a second-order step, which solves for its middle and goes as far again
};

// Cells that are joined, directly or through others. It takes only the nodes between a junction and
// its cell's root, in an order that follows from the junctions alone, and so not from the ranks.
class Web {
  public:
    Web(const Cables& cables, const int* pairs, const double* conductance_us, int count)
        : conductance_us(conductance_us) {
        std::map<int, int> places;
        for (int end = 0; end < 2 * count; ++end) ends.push_back(place(cables, pairs[end], places));
        for (Values* each : {&to_parent, &from_parent, &per_diagonal, &per_na, &current, &lacking,
                             &response, &direction, &direction_na, &load}) {
            each->resize(nodes.size());
        }
    }

    // Enters the junctions' currents in `rhs`, eliminated like the simulator's own.
    void add_currents(const Cables& cables, double* rhs) {
        for (size_t k = 0; k < nodes.size(); ++k) {
            const int node = nodes[k];
            per_diagonal[k] = 1 / cables.diagonal[node];
            to_parent[k] = cables.above[node] * per_diagonal[k];
            from_parent[k] = cables.below[node];
            per_na[k] = 100 / cables.area_um2[node];
            direction[k] = cables.voltage[node] - (cables.reach - 1) * cables.rise[node];
        }
        find_currents();
        eliminate(current, response);
        for (size_t k = 0; k < nodes.size(); ++k) rhs[nodes[k]] = response[k];
    }

  private:
    static constexpr double TOLERANCE_MV = 1e-9;
    const double* conductance_us;
    std::vector<int> nodes, parents, ends;  // the last two count within `nodes`; a root has -1
    Values to_parent, from_parent, per_diagonal, per_na;
    Values current, lacking, response, direction, direction_na, load;

    int place(const Cables& cables, int node, std::map<int, int>& places) {
        std::vector<int> path;
        for (; node >= 0 && !places.count(node); node = node < cables.roots ? -1 : cables.parent[node]) {
            path.push_back(node);
        }
        int last = node < 0 ? -1 : places[node];
        for (; !path.empty(); path.pop_back()) {
            parents.push_back(last);
            last = places[path.back()] = nodes.size();
            nodes.push_back(path.back());
        }
        return last;
    }

    // Conjugate gradients from the voltages in `direction`, with the unjoined cells as the
    // preconditioner. Every trial is then a sum of equal and opposite currents, so charge is
    // conserved however soon it stops, and between equal voltages it does not even begin.
    void find_currents() {
        const size_t count = nodes.size();
        for (size_t k = 0; k < count; ++k) current[k] = lacking[k] = direction_na[k] = 0;
        add_outflow(direction, lacking);
        for (double& each : lacking) each = -each;
        double before = 0;
        for (size_t round = 0; respond(lacking, response) > TOLERANCE_MV; ++round) {
            if (round > 100 * count) {  // one for each would do without rounding
                current[0] = NAN;  // at which the guard ends the run
                return;
            }
            const double now = dot(lacking, response), kept = round ? now / before : 0;
            for (size_t k = 0; k < count; ++k) {
                direction[k] = response[k] + kept * direction[k];
                load[k] = direction_na[k] = lacking[k] + kept * direction_na[k];
            }
            add_outflow(direction, load);
            const double length = now / dot(direction, load);
            for (size_t k = 0; k < count; ++k) {
                current[k] += length * direction_na[k];
                lacking[k] -= length * load[k];
            }
            before = now;
        }
    }

    void add_outflow(const Values& mv, Values& na) const {
        for (size_t junction = 0; junction < ends.size() / 2; ++junction) {
            const int from = ends[2 * junction], to = ends[2 * junction + 1];
            const double flow = conductance_us[junction] * (mv[from] - mv[to]);
            na[from] += flow;
            na[to] -= flow;
        }
    }

    void eliminate(const Values& na, Values& rhs) const {
        for (size_t k = 0; k < nodes.size(); ++k) rhs[k] = per_na[k] * na[k];
        for (size_t k = nodes.size(); k--;) {
            if (parents[k] >= 0) rhs[parents[k]] -= to_parent[k] * rhs[k];
        }
    }

    // Writes what these currents would add to the unjoined cells' voltages, and returns the most.
    double respond(const Values& na, Values& mv) const {
        eliminate(na, mv);
        double most = 0;
        for (size_t k = 0; k < nodes.size(); ++k) {
            if (parents[k] >= 0) mv[k] -= from_parent[k] * mv[parents[k]];
            mv[k] *= per_diagonal[k];
            most = std::max(most, std::fabs(mv[k]));
        }
        return most;
    }

    static double dot(const Values& first, const Values& second) {
        double sum = 0;
        for (size_t k = 0; k < first.size(); ++k) sum += first[k] * second[k];
        return sum;
    }
};

// All the webs of one block. Their junctions lie one after the other, up to each one's end.
struct Webs {
    int count;
    const int *ends, *pairs;
    const double* conductance_us;
    std::vector<Web> webs;
    Values added;

    // Corrects the step that was just solved, and returns what it added to each node's rise.
    const Values& join(const Cables& cables) {
        for (int web = webs.size(); web < count; ++web) {
            const int first = web ? ends[web - 1] : 0;
            webs.emplace_back(cables, pairs + 2 * first, conductance_us + first, ends[web] - first);
        }
        added.assign(cables.end, 0);
        for (Web& web : webs) web.add_currents(cables, added.data());
        for (int node = 0; node < cables.end; ++node) {
            if (node >= cables.roots) added[node] -= cables.below[node] * added[cables.parent[node]];
            added[node] *= 1 / cables.diagonal[node];  // the division need not wait for the parent
            cables.rise[node] += added[node];
            cables.voltage[node] += cables.reach * added[node];
        }
        return added;
    }
};

}
