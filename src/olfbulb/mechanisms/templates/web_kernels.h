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

    int parent_of(int node) const { return node < roots ? -1 : parent[node]; }
};

// Cells that are joined, directly or through others. Its unknowns are at the knots: the nodes that
// have a junction, and those where the ways from two of these to their root meet. Their order follows
// from the junctions alone, and so not from the ranks.
class Web {
  public:
    Web(const Cables& cables, const int* pairs, const double* conductance_us, int count)
        : conductance_us(conductance_us) {
        std::vector<int> knots = find_knots(cables, pairs, 2 * count);
        std::map<int, int> places;
        for (size_t k = 0; k < knots.size(); ++k) places[knots[k]] = k;
        for (int end = 0; end < 2 * count; ++end) ends.push_back(places[pairs[end]]);
        for (int node : knots) {
            firsts.push_back(ways.size());
            do {
                ways.push_back(node);
                node = cables.parent_of(node);
            } while (node >= 0 && !places.count(node));
            parents.push_back(node < 0 ? -1 : places[node]);
        }
        firsts.push_back(ways.size());
        arriving.resize(ways.size());
        for (Values* each : {&to_parent, &from_parent, &own, &per_na, &current, &lacking, &response,
                             &direction, &direction_na, &load}) {
            each->resize(knots.size());
        }
    }

    // Enters the junctions' currents in `rhs`, eliminated like the simulator's own.
    void add_currents(const Cables& cables, double* rhs) {
        for (size_t k = 0; k < parents.size(); ++k) {
            const int node = ways[firsts[k]];
            fold_way(cables, k);
            per_na[k] = 100 / cables.area_um2[node];
            direction[k] = cables.voltage[node] - (cables.reach - 1) * cables.rise[node];
        }
        find_currents();
        eliminate(current, response);
        for (size_t k = 0; k < parents.size(); ++k) {
            for (int i = firsts[k]; i < firsts[k + 1]; ++i) rhs[ways[i]] = arriving[i] * response[k];
        }
    }

  private:
    static constexpr double TOLERANCE_MV = 1e-9;
    const double* conductance_us;
    std::vector<int> parents, ends;  // these count among the knots; a cell's first has -1
    std::vector<int> ways, firsts;   // the nodes from each knot up to its parent, and where they begin
    Values arriving;                 // at each of those nodes, the share of its knot's `rhs`
    Values to_parent, from_parent, own, per_na;
    Values current, lacking, response, direction, direction_na, load;

    // Returns them with each after its parent.
    static std::vector<int> find_knots(const Cables& cables, const int* pairs, int count) {
        std::vector<int> nodes, knots;
        std::map<int, bool> is_knot;
        for (int end = 0; end < count; ++end) {
            const size_t known = nodes.size();
            int node = pairs[end];
            for (; node >= 0 && is_knot.emplace(node, false).second; node = cables.parent_of(node)) {
                nodes.push_back(node);
            }
            std::reverse(nodes.begin() + known, nodes.end());
            if (node >= 0) is_knot[node] = true;
            is_knot[pairs[end]] = true;
        }
        for (int node : nodes) {
            if (is_knot[node]) knots.push_back(node);
        }
        return knots;
    }

    // Sums up the way from a knot to its parent in three factors, so that no trial need walk it.
    void fold_way(const Cables& cables, size_t k) {
        double up = 1, down = 1, sum = 0;
        for (int i = firsts[k]; i < firsts[k + 1]; ++i) {
            const int node = ways[i];
            const double per_diagonal = 1 / cables.diagonal[node];
            arriving[i] = up;
            sum += up * down * per_diagonal;
            up *= -cables.above[node] * per_diagonal;
            down *= -cables.below[node] * per_diagonal;
        }
        to_parent[k] = up;
        from_parent[k] = down;
        own[k] = sum;
    }

    // Conjugate gradients from the voltages in `direction`, with the unjoined cells as the
    // preconditioner. Every trial is then a sum of equal and opposite currents, so charge is
    // conserved however soon it stops, and between equal voltages it does not even begin.
    void find_currents() {
        const size_t count = parents.size();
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
        for (size_t k = 0; k < parents.size(); ++k) rhs[k] = per_na[k] * na[k];
        for (size_t k = parents.size(); k--;) {
            if (parents[k] >= 0) rhs[parents[k]] += to_parent[k] * rhs[k];
        }
    }

    // Writes what these currents would add to the unjoined cells' voltages, and returns the most.
    double respond(const Values& na, Values& mv) const {
        eliminate(na, mv);
        double most = 0;
        for (size_t k = 0; k < parents.size(); ++k) {
            mv[k] *= own[k];
            if (parents[k] >= 0) mv[k] += from_parent[k] * mv[parents[k]];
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
