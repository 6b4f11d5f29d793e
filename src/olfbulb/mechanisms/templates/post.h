// Spikes for our own synapses, which take simultaneous ones in any order. CoreNEURON's queue would
// allocate and sort each of them. Here they wait unsorted, in an inbox for each block of cells.
#pragma once
#include <coreneuron/network/netcon.hpp>
#include <limits>

#include "kept.h"

namespace olfbulb {

class Post {
  public:
    Post() : inboxes(coreneuron::nrn_nthread) {
        using namespace coreneuron;
        std::vector<bool> ours(corenrn.get_memb_funcs().size());
        for (size_t type = 0; type < ours.size(); ++type) {
            const char* name = corenrn.get_memb_func(type).sym;
            for (std::string_view kind : {"folded_spine_", "pooled_spine_", "shared_inhibitory_"}) {
                if (name && !strncmp(name, kind.data(), kind.size())) ours[type] = true;
            }
        }
        routes.reserve(netcon_in_presyn_order_.size());
        for (const NetCon* each : netcon_in_presyn_order_) {
            const Point_process* target = each->active_ ? each->target_ : nullptr;
            if (!target || !ours[target->_type]) {
                routes.push_back({NEVER});
                continue;
            }
            const int process = target - nrn_threads[target->_tid].pntprocs;
            routes.push_back({each->delay_, each->u.weight_index_, process, target->_i_instance,
                target->_type, target->_tid});
        }
    }

    // Sends a spike through `count` of CoreNEURON's connections, from `first` on.
    void send(double time, int first, int count, coreneuron::NetCvode* queue) {
        using namespace coreneuron;
        for (int i = first + count - 1; i >= first; --i) {
            Letter letter = routes[i];
            letter.time += time;
            // Only what is in the queue outlasts a pause.
            if (!is_near_pause(letter.time)) {
                Inbox& inbox = inboxes[letter.block];
                inbox.letters.push_back(letter);
                inbox.earliest = std::min(inbox.earliest, letter.time);
            } else if (NetCon* each = netcon_in_presyn_order_[i]; each->target_) {
                each->send(time + each->delay_, queue, nrn_threads + each->target_->_tid);
            }
        }
    }

    // Hands what is due by `time` to the mechanisms' buffers.
    void deliver(double time, coreneuron::NrnThread* nt) {
        using namespace coreneuron;
        Inbox& inbox = inboxes[nt->id];
        if (inbox.earliest > time) return;
        inbox.earliest = NEVER;
        size_t left = 0;
        for (const Letter& letter : inbox.letters) {
            if (letter.time > time) {
                inbox.earliest = std::min(inbox.earliest, letter.time);
                inbox.letters[left++] = letter;
                continue;
            }
            // Asking for all of a synapse's numbers at once saves waiting for each in turn.
            const Memb_list* synapses = nt->_ml_list[letter.type];
            for (int k = corenrn.get_prop_param_size()[letter.type]; k--;) {
                __builtin_prefetch(synapses->data + k * synapses->_nodecount_padded + letter.instance);
            }
            __builtin_prefetch(nt->weights + letter.weights);
            __builtin_prefetch(nt->weights + letter.weights + 5);
            nt->_t = letter.time;
            corenrn.get_pnt_receive()[letter.type](nt->pntprocs + letter.process, letter.weights, 0);
        }
        inbox.letters.resize(left);
    }

  private:
    static constexpr double NEVER = std::numeric_limits<double>::infinity();

    struct Letter {
        double time;  // in a route, the delay
        int weights, process, instance;
        short type, block;
    };

    struct Inbox {
        double earliest = NEVER;
        std::vector<Letter> letters;
    };

    std::vector<Letter> routes;  // in the order of the connections' sources
    std::vector<Inbox> inboxes;
};

inline Post& post() {
    static Kept<Post> kept;
    return kept.of(coreneuron::nrn_threads);
}

}
