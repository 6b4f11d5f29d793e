// Parts of CoreNEURON's step, made quicker with the same results. The linker puts the functions at
// the end in the place of CoreNEURON's own. They leave out what the model never turns on: GPUs,
// CoreNEURON's own node orders, its queue of bins, and compressed spikes.
#pragma once
#include <coreneuron/io/output_spikes.hpp>
#include <coreneuron/network/multisend.hpp>
#include <coreneuron/network/netcon.hpp>
#include <coreneuron/sim/fast_imem.hpp>
#include <numeric>

#include "cable_kernels.h"
#include "exp2syn_kernels.h"
#include "post.h"

namespace coreneuron {

class NetCvode {  // its header includes one that NEURON does not install
  public:
    void check_thresh(NrnThread*);
    void deliver_events(double, NrnThread*);
};
extern NetCvode* net_cvode_instance;
void nrn2ncs_outputevent(int gid, double time);

}

namespace olfbulb {

using namespace coreneuron;

static void note_lists(const NrnThread* nt) {
    lookahead.note(nt);
    lookahead.note(nt->_ml_list, corenrn.get_memb_funcs().size());
    for (auto* each = nt->tml; each; each = each->next) {
        lookahead.note(each);
        lookahead.note(each->ml);
        lookahead.note(each->ml->_net_receive_buffer);
        lookahead.note((const char*) each->ml->instance, 128);
        if (each->ml->nodecount > 1) continue;  // as with the clock; a kernel notes its own
        lookahead.note(each->ml->nodeindices);
        lookahead.note(each->ml->data, each->ml->_nodecount_padded * corenrn.get_prop_param_size()[each->index]);
    }
    for (auto* first : nt->tbl) {
        for (auto* each = first; each; each = each->next) lookahead.note(each);
    }
    lookahead.note(nt->_actual_v, nt->end);
}

// No step needs the last one's matrix, so all blocks share one, which stays in the cache.
static void lend_matrix(NrnThread* nt) {
    static std::vector<Wide> room;
    const size_t vectors = nt->end / WIDE + 1;
    if (room.size() < 2 * vectors) room.resize(2 * vectors);
    std::fill_n(room.begin(), 2 * vectors, Wide{});
    nt->_actual_rhs = (double*) &room[0];
    nt->_actual_d = (double*) &room[vectors];
}

static void look_ahead(NrnThread* nt) {
    static Kept<Lookahead::Spans> kept;
    static const NrnThread* latest;
    Lookahead::Spans& own = kept.of(nt);
    if (own.empty()) {
        lookahead.turn_to(nullptr);  // as its notes may be from before the pause
    } else if (nt != latest) {
        lookahead.turn_to(&kept.of(nrn_threads + (nt->id + 1) % nrn_nthread));
    }
    latest = nt;
    lookahead.notes = own.empty() ? &own : nullptr;
    if (lookahead.notes) note_lists(nt);
}

static void add_membranes(NrnThread* nt) {
    NrnFastImem* for_i_membrane = nt->nrn_fast_imem;  // only if someone records that
    if (for_i_membrane) {
        memset(for_i_membrane->nrn_sav_rhs, 0, nt->end * sizeof(double));
        memset(for_i_membrane->nrn_sav_d, 0, nt->end * sizeof(double));
    }
    nrn_ba(nt, BEFORE_BREAKPOINT);
    Exp2Syns::take_over();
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

// A mechanism takes its events in the order of their arrival. Only a GPU needs them sorted.
static void deliver_until(double time, NrnThread* nt) {
    const double now = nt->_t;
    net_cvode_instance->deliver_events(time, nt);
    post().deliver(time, nt);
    nt->_t = now;
    if (!nt->_ml_list) return;
    for (const auto& [receive, type] : corenrn.get_net_buf_receive()) {
        NetReceiveBuffer_t* events = nt->_ml_list[type] ? nt->_ml_list[type]->_net_receive_buffer : nullptr;
        if (!events || events->_cnt == 0) continue;
        std::iota(events->_nrb_index, events->_nrb_index + events->_cnt, 0);
        events->_displ[0] = 0;
        events->_displ[1] = events->_cnt;
        events->_displ_cnt = 1;
        receive(nt);
    }
}

}

// Only running shows that the linker took these, so the three that move the voltages count their
// calls for clock.mod.j2, which includes this file.
namespace coreneuron {

// The axial currents are left to the next function, which goes through the nodes anyway.
void* setup_tree_matrix_minimal(NrnThread* nt) {
    ++matrix_calls;
    olfbulb::look_ahead(nt);
    olfbulb::lend_matrix(nt);
    olfbulb::add_membranes(nt);
    return nullptr;
}

void nrn_solve_minimal(NrnThread* nt) {
    ++matrix_calls;
    static olfbulb::Kept<olfbulb::Elimination> kept;
    kept.of(nt, nt).solve(nt);
}

// The solver has moved the voltages, while it waited for its divisions.
void update(NrnThread* nt) {
    ++matrix_calls;
    if (nt->tml) nrn_cur_capacitance(nt, nt->tml->ml, nt->tml->index);
    if (nrn_use_fast_imem) nrn_calc_fast_imem(nt);
}

// CoreNEURON's own build a name for a profiler at every event, and for each mechanism at every step.
void deliver_net_events(NrnThread* nt) {
    net_cvode_instance->check_thresh(nt);
    if (use_multisend_ && nt->id == 0) nrn_multisend_advance();
    olfbulb::deliver_until(nt->_t + 0.5 * nt->_dt, nt);
}

void nrn_deliver_events(NrnThread* nt) { olfbulb::deliver_until(nt->_t, nt); }

void PreSyn::send(double time, NetCvode* queue, NrnThread* nt) {
    if (gid_ >= 0 && (gid_ < noted_gids || time >= all_noted_from)) {
        spikevec_gid.push_back(gid_);
        spikevec_time.push_back(time);
    }
    olfbulb::post().send(time, nc_index_, nc_cnt_, queue);
    if (output_index_ < 0) return;
    use_multisend_ ? nrn_multisend_send(this, time, nt) : nrn2ncs_outputevent(output_index_, time);
}

void InputPreSyn::send(double time, NetCvode* queue, NrnThread*) {
    olfbulb::post().send(time, nc_index_, nc_cnt_, queue);
}

void NetCon::deliver(double time, NetCvode*, NrnThread* nt) {
    nt->_t = time;
    corenrn.get_pnt_receive()[target_->_type](target_, u.weight_index_, 0);
}

// It still asks for some names at every step, and would search all names each time.
const char* nrn_get_mechname(int type) {
    const char* name = corenrn.get_memb_func(type).sym;
    return name ? name : "an unregistered mechanism";
}

}
