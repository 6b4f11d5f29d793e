// What every mechanism that is translated for CoreNEURON begins with.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <coreneuron/coreneuron.hpp>
#include <coreneuron/gpu/nrn_acc_manager.hpp>
#include <coreneuron/mechanism/mech/mod2c_core_thread.hpp>
#include <coreneuron/mechanism/register_mech.hpp>
#include <coreneuron/nrnconf.h>
#include <coreneuron/nrniv/nrniv_decl.h>
#include <coreneuron/sim/multicore.hpp>
#include <coreneuron/sim/scopmath/newton_thread.hpp>
#include <coreneuron/utils/ivocvect.hpp>
#include <coreneuron/utils/nrnoc_aux.hpp>
#include <coreneuron/utils/randoms/nrnran123.h>

// And what our kernels take.
#include <algorithm>
#include <coreneuron/apps/corenrn_parameters.hpp>
#include <functional>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>
#ifdef __AVX__
#include <immintrin.h>
#endif
