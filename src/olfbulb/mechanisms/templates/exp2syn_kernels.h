// NEURON's Exp2Syn, which carries the odor and the background input, with the same digits. Its own
// code takes one synapse at a time, and works out two exponentials for each at every step.
#pragma once
#include "kept.h"

namespace olfbulb {

class Exp2Syns {
  public:
    Exp2Syns(const coreneuron::NrnThread* nt, const coreneuron::Memb_list* synapses)
        : count(synapses->nodecount), stride(synapses->_nodecount_padded), data(synapses->data),
          node(synapses->nodeindices), fixed(3 * count) {
        for (int i = 0; i < count; ++i) {
            fixed[i] = 100 / nt->_actual_area[node[i]];
            fixed[count + i] = 1 - std::exp(nt->_dt * (-1 / column(TAU1)[i]));
            fixed[2 * count + i] = 1 - std::exp(nt->_dt * (-1 / column(TAU2)[i]));
        }
    }

    static void take_over() {
        static const int type = coreneuron::nrn_get_mechtype("Exp2Syn");
        auto& functions = coreneuron::corenrn.get_memb_func(type);
        functions.current = [](auto* nt, auto* synapses, int) { of(nt, synapses).add_currents(nt); };
        functions.state = [](auto* nt, auto* synapses, int) { of(nt, synapses).decay(); };
    }

  private:
    enum Column { TAU1, TAU2, REVERSAL, CURRENT, CONDUCTANCE, RISING, FALLING };

    const long count, stride;
    double* const data;
    const int* const node;
    std::vector<double> fixed;  // the factors from uS to S/cm2, and then what the two states lose

    double* column(Column which) const { return data + which * stride; }

    static Exp2Syns& of(coreneuron::NrnThread* nt, const coreneuron::Memb_list* synapses) {
        static Kept<Exp2Syns> kept;
        return kept.of(nt, nt, synapses);
    }

    void add_currents(const coreneuron::NrnThread* nt) const {
        lookahead.note(this);
        lookahead.note(node, count);
        lookahead.note(fixed.data(), fixed.size());
        lookahead.note(column(REVERSAL), column(FALLING) + count - column(REVERSAL));
        in_lanes(count, [&](long i, auto v) OLFBULB_INLINED {
            using T = decltype(v);
            gather(nt->_actual_v, node + i, v);
            const T g = at<T>(column(FALLING) + i) - at<T>(column(RISING) + i);
            const T e = at<T>(column(REVERSAL) + i), per_area = at<T>(&fixed[i]);
            const T current = g * (v - e), slope = (g * (v + 0.001 - e) - current) / 0.001;
            write(column(CONDUCTANCE) + i, g);
            write(column(CURRENT) + i, current);
            scatter_add(nt->_actual_rhs, node + i, -(current * per_area));
            scatter_add(nt->_actual_d, node + i, slope * per_area);
        });
    }

    void decay() const {
        for (int state : {0, 1}) {
            double* __restrict x = column(RISING) + state * stride;
            const double* __restrict lost = &fixed[(state + 1) * count];
            for (long i = 0; i < count; ++i) x[i] += lost[i] * (0 - x[i]);
        }
    }
};

}
