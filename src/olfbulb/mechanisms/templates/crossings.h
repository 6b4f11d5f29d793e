// Finds the few detectors whose voltage has changed sides, so that the others need no visit.
#pragma once
#include "kept.h"

namespace olfbulb {

class Crossings {
  public:
    // `shifts` raise each detector's threshold, if they are given.
    Crossings(const coreneuron::Memb_list* detectors, const double* above, const double* shifts)
        : count(detectors->nodecount), shifted(shifts),
          bundles(shifts ? Bundles(detectors, {shifts}, {}) : Bundles(detectors, {}, {})),
          sides(bundles.all.size()) {
        for (int i = 0; i < count; ++i) sides[i / WIDE] |= (above[i] != 0) << i % WIDE;
    }

    // Lists them in falling order.
    void find(const double* voltage, double threshold, std::vector<int>& found) {
        const Bundles::View view = bundles.view();
        const Bundles::Bundle* all = bundles.all.data();
        unsigned char* before = sides.data();
        lookahead.note(this);
        lookahead.note(before, sides.size());
        for (int k = sides.size(); k--;) {
            const Wide own = shifted ? threshold + *view.varied(all[k]) : threshold + Wide{};
            const unsigned now = where_greater(view.read(voltage, all[k].node), own);
            if (now == before[k]) continue;
            for (int lane = WIDE; lane--;) {
                if ((now ^ before[k]) >> lane & 1 && k * WIDE + lane < count) found.push_back(k * WIDE + lane);
            }
            before[k] = now;
        }
    }

  private:
    const int count;
    const bool shifted;
    const Bundles bundles;
    std::vector<unsigned char> sides;  // a bit for each detector that is above its threshold
};

}
