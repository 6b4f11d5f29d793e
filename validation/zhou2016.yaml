# Claims about experience. docs/validation.md explains the keys.
title: "Zhou et al. 2016: experience"
about: The full ring meets a new measured odor after up to 15 others; the paper goes up to 72.
defaults:
  model: yu2013
  source: Zhou et al. 2016
  own_control: It compares the experienced ring with the naive one.
  revised: >-
    The test is exact and drops no nan, as the first needed large or normal samples, and dropped
    them.
topics:
  sparser answers after earlier odors: [sparser, sparser_with_more, first_sniff, weakest_first]
  earlier sparseness: [half_time]
  the effects of the odors' likeness: [unlike_odors, half_time_alike]
  more granule activity: [granule]
  changes of weight: [weights.]
  less correlated firing: [coherence, correlation]
  the effects of 15 odors: [after_15.]
  the effects of 72: [after_72.]

shared:
  # The paper's odors are "relatively strong", and it does not say which rows of the table they are.
  # Thirteen rows drive at least four glomeruli strongly. In the order of their summed levels, we
  # take every second from the fourth as an earlier odor, and the other eight as new ones.
  - &training {experiment: zhou2016/training, data: &table [odors-forsim500-kensaku.txt]}
  # Seed 11 wires every network. Later runs take other seeds, so that their input does not repeat.
  - &untrained {experiment: yu2013/full, set: {odor: none}, seeds: [11]}
  - &first {<<: *training, set: {odor: 44}, seeds: [11]}
  - &second {<<: *training, set: {odor: 42}, seeds: [12], after: *first}
  - &third {<<: *training, set: {odor: 40}, seeds: [13], after: *second}
  - &fourth {<<: *training, set: {odor: 51}, seeds: [14], after: *third}
  - &fifth {<<: *training, set: {odor: 14}, seeds: [15], after: *fourth}
  - &back_first {<<: *training, set: {odor: 14}, seeds: [11]}
  - &back_second {<<: *training, set: {odor: 51}, seeds: [12], after: *back_first}
  - &back_third {<<: *training, set: {odor: 40}, seeds: [13], after: *back_second}
  - &back_fourth {<<: *training, set: {odor: 42}, seeds: [14], after: *back_third}
  - &back_fifth {<<: *training, set: {odor: 44}, seeds: [15], after: *back_fourth}
  # With one seed, all have the same sniffs.
  - &naive
    experiment: zhou2016/new-odor
    data: *table
    seeds: [21]
    vary: &eight {odor: [13, 45, 26, 12, 29, 7, 48, 39]}
    after: *untrained
  - &one {<<: *naive, after: *first}
  - &three {<<: *naive, after: *third}
  - &five {<<: *naive, after: *fifth}
  - &five_reversed {<<: *naive, after: *back_fifth}
  # The roles swapped. Of the five, 42 is like some of the eight and unlike others, and was never new.
  - &after_each {<<: *naive, vary: {}, set: {odor: 42}, after: {<<: *training, seeds: [11], vary: *eight}}
  # The longer trainings ship, and seed 11 wires them too. learned/training.yaml has their odors.
  - &fifteen {<<: *naive, after: null, weights: "yu2013/full:15-odors"}
  - &all_72 {<<: *fifteen, weights: "yu2013/full:72-odors"}
  - &demo_72
    <<: *fifteen
    set: {extends: yu2013/demo, odor_table.file: odors-forsim500-kensaku.txt}
    weights: yu2013/demo:72-odors
  # Long trainings also bring a long time of background firing. These have that alone.
  - &idle {experiment: yu2013/demo, set: {odor: none}, seeds: [11]}
  - &demo_naive {<<: *demo_72, weights: null, after: *idle}
  - &demo_idle
    <<: *demo_naive
    after: {<<: *idle, set: {odor: none, duration: 150000, weights_every_ms: 10000, checkpoint_every_ms: 10000}}
  - &greater {expect: {test: greater}, revised: null}
  - &met_before
    <<: *greater
    caveat: The 72 are all of the table's odors, so the ring has met each of the eight new ones before.
  - &time_alone
    caveat: >-
      It may need no odor: on a fifth of the ring, 150 s of background firing alone has a like effect
      (zhou2016.no_odor.excitatory). The paper's control is a naive ring, as ours is.
  - &met_or_time
    <<: *greater
    caveat: >-
      The ring has met each of the eight new odors before. And it may need no odor: on a fifth of the
      ring, background firing alone has a like effect (zhou2016.no_odor.excitatory).
  - &no_verdict {own_control: null, revised: null}
  - &by_likeness
    expect: {test: correlates, sign: -1, against: the likeness of the two odors}
    own_control: It compares like earlier odors with unlike ones.
    revised: >-
      It keeps the new odor and varies the earlier one, as the paper does, in runs that no one had
      seen. We chose that after the reverse, which mixes likeness with the new odors' other
      differences, failed (sparseness: rho = −0.60, p = 0.066; half-time: rho = 0). It is a
      permutation test, as the first gave p = 0 for three points.

claims:
  sparser:
    says: Earlier odors make the mitral response to a new one sparser
    figure: 2C
    key_figure: true
    measure: sparseness
    of: {five: {run: *five, sniff: -1}, naive: {run: *naive, sniff: -1}}
    expect: {test: greater}
    <<: *time_alone
  sparser_with_more:
    says: The more earlier odors, the sparser the response
    figure: 2C
    measure: sparseness
    of:
      naive: {run: *naive, sniff: -1}
      one: {run: *one, sniff: -1}
      three: {run: *three, sniff: -1}
      five: {run: *five, sniff: -1}
    expect: {test: rises}
    caveat: >-
      Unlike in the paper's Figure 2B, one earlier odor is not enough: 0.805, against 0.811 when
      naive. After a like odor, the driven cells can inherit so much inhibition that they recruit
      fewer granule cells. Odor 48 gives 0.807, and 0.856 when naive. With that inhibition wiped on
      its strongly driven cells alone, it gives 0.861, and the granule cells end at 8.5 Hz in place
      of 3.0.
  first_sniff:
    says: Earlier odors raise the sparseness more in the first sniff than in the last
    figure: 2C
    measure: sparseness_gained
    of: {naive: {run: *naive}, five: {run: *five}}
    expect: {test: greater}
  unlike_odors:
    says: The response is sparsest after an unlike odor
    figure: 2D
    <<: *by_likeness
    measure: sparseness
    of: {odor 42: {run: *after_each, sniff: -1}}
    cause:
      kind: open
      brief: the earlier odor's strength counts too, and a strong, like one leaves the sparsest answer
      text: >-
        Four of the five like odors leave a less sparse answer (0.727 to 0.762) than the three
        unlike ones (0.771 to 0.790). But the likest, 48, is among the strongest, and gives 0.800.
        Diluted to the unlike odors' mean strength, it gives 0.777 (zhou2016.like_odor_diluted):
        among them, where we predicted below. So its strength explains its lead, but not the whole
        failure. Nor does the last sniff's noise, as the mean of the last five gives rho = −0.10.
        The paper does not say which rows of the table its odors are.
  like_odor_diluted:
    says: >-
      Sparseness after the like odor 48, at its own strength and at the unlike odors' mean strength
    figure: 2D
    measure: sparseness
    of:
      its own: {run: {<<: *after_each, after: &odor_48 {<<: *training, seeds: [11], set: {odor: 48}}}, sniff: -1}
      diluted: # the summed level falls from 51 to 35
        run: {<<: *after_each, after: {<<: *odor_48, set: {odor: 48, concentration: 0.69}}}
        sniff: -1
    <<: *no_verdict
  weakest_first:
    says: Training with the weakest odor first gives a sparser response than the reverse
    figure: S2
    measure: sparseness
    of:
      weakest first: {run: *five, sniff: -1}
      strongest first: {run: *five_reversed, sniff: -1}
    expect: {test: greater}
    own_control: It compares the same five odors in two orders.

  half_time:
    says: An earlier odor shortens the half-time of sparseness
    figure: 3B
    measure: half_time
    of: # no one had seen these six after one odor when the test was revised
      naive: {run: {<<: *naive, vary: &six {odor: [26, 12, 29, 7, 48, 39]}}}
      one: {run: {<<: *one, vary: *six}}
    expect: {test: greater}
    caveat: The half-times belong to this one train of sniffs, whose pace can move them fivefold (zhou2016.half_time_alike).
    revised: >-
      It has one earlier odor, as the paper's figure does. We chose that after it failed with five
      (zhou2016.half_time_after_five), so it leaves out the two new odors whose runs we had seen.
      The test is exact, in place of a t-test that dropped failed fits; those take the first sniff
      that is halfway to the final level.
  half_time_after_five:
    says: The half-time after five earlier odors, of which the paper gives none
    measure: half_time
    of: {naive: {run: *naive}, five: {run: *five}}
    <<: *no_verdict
    caveat: Where an answer is sparse from its first sniff, there is no rise to fit, and the fit follows the noise.
  half_time_alike:
    says: The half-time is shortest after a like odor
    figure: 3C
    <<: *by_likeness
    measure: half_time
    of: {odor 42: {run: *after_each}}
    cause:
      kind: open
      brief: the random pace of the sniffs sets the fitted half-time, and hides an effect that even sniffs show
      text: >-
        Sparseness swings with each sniff's length, from 0.70 to 0.87, which is more than it rises.
        All eight fits land from 276 to 464 ms, near a run of short sniffs. With even sniffs and the
        same training, the half-time falls with likeness (rho = −0.71, p = 0.029;
        zhou2016.half_time_even_sniffs): 251 to 370 ms after the three likest odors, and 1,720 to
        2,285 ms after the other five, of which two are like ones too. We chose even sniffs after
        seeing the failure, and the paper's are not even, so the verdict stands. The paper does not
        give their times, and ours are one random train.
  half_time_even_sniffs:
    says: The half-time after like and unlike odors, when the new one's sniffs come evenly, at the same mean interval
    figure: 3C
    measure: half_time
    of:
      like:
        run: &even
          <<: *after_each
          set: {odor: 42, stimSourceParams.sniffs.interval_ms: 175}
          after: {<<: *training, seeds: [11], vary: {odor: [48, 39, 13, 45, 12]}}
      unlike: {run: {<<: *even, after: {<<: *training, seeds: [11], vary: {odor: [7, 26, 29]}}}}
    <<: *no_verdict

  granule:
    says: Earlier odors make the granule response less sparse
    figure: 4
    measure: sparseness
    of:
      naive: {run: *naive, sniff: -1, population: granule}
      five: {run: *five, sniff: -1, population: granule}
    expect: {test: greater}
    cause:
      kind: open
      brief: by the last sniff the naive ring recruits as many granule cells, since less inhibition holds it back
      text: >-
        It holds for all eight odors in the first sniff (zhou2016.granule_first_sniff). By the last,
        the experienced granule cells fire more slowly on average (zhou2016.granule_rate). Odor 26
        goes most against the claim: 0.688, and 0.632 when naive. With only the inherited inhibition
        wiped, it gives 0.623. The paper does not say which odors it used, and goes up to 72.
  granule_first_sniff:
    says: The sparseness of the granule response in the first sniff
    measure: sparseness
    of:
      naive: {run: *naive, sniff: 0, population: granule}
      five: {run: *five, sniff: 0, population: granule}
    <<: *no_verdict
  granule_rate:
    says: The granule cells' rate in the last 2 s of a new odor
    measure: rate
    of:
      naive: {run: *naive, ms: [-2000], population: granule}
      five: {run: *five, ms: [-2000], population: granule}
    <<: *no_verdict

  weights.weak_excitatory:
    says: Earlier odors raise the excitatory weights of weakly driven cells
    figure: 5A
    measure: weight
    of:
      five: {run: *five, half: excitatory, level: [0, 2]}
      naive: {run: *naive, half: excitatory, level: [0, 2]}
    expect: {test: greater}
    <<: *time_alone
  weights.weak_inhibitory:
    says: Earlier odors raise the inhibitory weights of weakly driven cells
    figure: 5B
    measure: weight
    of:
      five: {run: *five, half: inhibitory, level: [0, 2]}
      naive: {run: *naive, half: inhibitory, level: [0, 2]}
    expect: {test: greater}
  weights.strong_excitatory:
    says: Earlier odors lower the excitatory weights of strongly driven cells
    figure: 5A
    measure: weight
    of:
      naive: {run: *naive, half: excitatory, level: [3, 4]}
      five: {run: *five, half: excitatory, level: [3, 4]}
    expect: {test: greater}
  weights.strong_inhibitory:
    says: Earlier odors lower the inhibitory weights of strongly driven cells
    figure: 5B
    measure: weight
    of:
      naive: {run: *naive, half: inhibitory, level: [3, 4]}
      five: {run: *five, half: inhibitory, level: [3, 4]}
    expect: {test: greater}
    cause:
      kind: open
      brief: strongly driven cells inherit more inhibition than a naive ring learns in 5 s
      text: >-
        They have 0.091 before the new odor begins (zhou2016.inherited_inhibition), and keep about
        that. Naive cells start from nothing, and reach 0.058. With odor 26, wiping the inherited
        inhibition brings the final weight from 0.076 to 0.061, near the naive 0.055. The paper does
        not say which odors it used, and goes up to 72.
  inherited_inhibition:
    says: The inhibitory weights of strongly driven cells as the new odor begins
    measure: weight
    of:
      naive: {run: *naive, half: inhibitory, level: [3, 4], at_ms: 700}
      five: {run: *five, half: inhibitory, level: [3, 4], at_ms: 700}
    <<: *no_verdict

  coherence:
    says: Earlier odors lower the coherence between mitral cells
    figure: 6
    measure: coherence
    of: {naive: {run: *naive}, five: {run: *five}}
    expect: {test: greater}
    <<: *time_alone
  correlation:
    says: Earlier odors lower the correlation between the responses to different odors
    figure: 8C
    measure: response_correlation
    of: {naive: &naive_pairs {run: *naive, against: *naive}, three: {run: *three, against: *naive}}
    expect: {test: greater}
    caveat: &shared_background >-
      The runs share their background input, so an undriven cell correlates with itself until it is
      silenced. The paper does not say whether its runs do.
    revised: >-
      Silent cells count as 0, as the paper divides by all 500. We chose that after leaving them out
      failed with five odors (0.635, against 0.622 when naive), so it is judged with three, in runs
      that no one had seen.
  correlation_after_five:
    says: >-
      The correlation between responses after five earlier odors, in runs that we saw before its
      test was revised
    figure: 8C
    measure: response_correlation
    of: {naive: *naive_pairs, five: {run: *five, against: *naive}}
    <<: *no_verdict
    caveat: *shared_background

  after_15.sparser:
    says: The mitral response to a new odor is sparser after 15 earlier ones
    figure: 2C
    <<: [*greater, *time_alone]
    measure: sparseness
    of: {15 odors: {run: *fifteen, sniff: -1}, naive: {run: *naive, sniff: -1}}
  after_15.first_sniff:
    says: The sparseness gains more in the first sniff than in the last from 15 earlier odors
    figure: 2C
    <<: *greater
    measure: sparseness_gained
    of: {naive: {run: *naive}, 15 odors: {run: *fifteen}}
  after_15.granule:
    says: The granule response is less sparse after 15 earlier odors
    figure: 4
    <<: [*greater, *time_alone]
    measure: sparseness
    of:
      naive: {run: *naive, sniff: -1, population: granule}
      15 odors: {run: *fifteen, sniff: -1, population: granule}
  after_15.weights.weak_excitatory:
    says: The excitatory weights of weakly driven cells are higher after 15 earlier odors
    figure: 5A
    <<: [*greater, *time_alone]
    measure: weight
    of:
      15 odors: {run: *fifteen, half: excitatory, level: [0, 2]}
      naive: {run: *naive, half: excitatory, level: [0, 2]}
  after_15.weights.weak_inhibitory:
    says: The inhibitory weights of weakly driven cells are higher after 15 earlier odors
    figure: 5B
    <<: *greater
    measure: weight
    of:
      15 odors: {run: *fifteen, half: inhibitory, level: [0, 2]}
      naive: {run: *naive, half: inhibitory, level: [0, 2]}
  after_15.weights.strong_excitatory:
    says: The excitatory weights of strongly driven cells are lower after 15 earlier odors
    figure: 5A
    <<: *greater
    measure: weight
    of:
      naive: {run: *naive, half: excitatory, level: [3, 4]}
      15 odors: {run: *fifteen, half: excitatory, level: [3, 4]}
  after_15.weights.strong_inhibitory:
    says: The inhibitory weights of strongly driven cells are lower after 15 earlier odors
    figure: 5B
    <<: *greater
    measure: weight
    of:
      naive: {run: *naive, half: inhibitory, level: [3, 4]}
      15 odors: {run: *fifteen, half: inhibitory, level: [3, 4]}
    cause:
      kind: open
      brief: strongly driven cells add what they learn to the inhibition that they inherit
      text: >-
        They have 0.037 before the new odor begins (zhou2016.after_15.inherited_inhibition). Odor 12
        goes most against the claim: 0.084, and 0.054 when naive. With the inherited inhibition
        wiped, it gives 0.060. The paper does not say which odors it used.
  after_15.inherited_inhibition:
    says: The inhibitory weights of strongly driven cells as the new odor begins, after 15 earlier ones
    measure: weight
    of: {15 odors: {run: *fifteen, half: inhibitory, level: [3, 4], at_ms: 700}}
    <<: *no_verdict
  after_15.coherence:
    says: The coherence between mitral cells is lower after 15 earlier odors
    figure: 6C
    <<: [*greater, *time_alone]
    measure: coherence
    of: {naive: {run: *naive}, 15 odors: {run: *fifteen}}
  after_15.correlation:
    says: The responses to different odors are less correlated after 15 earlier ones
    figure: 8C
    <<: *greater
    measure: response_correlation
    of: {naive: *naive_pairs, 15 odors: {run: *fifteen, against: *naive}}
    caveat: >-
      The runs share their background input (zhou2016.correlation). On a fifth of the ring, background
      firing alone has a like effect (zhou2016.no_odor.correlation).

  no_odor.excitatory:
    says: The excitatory weights of weakly driven cells, after as long as 15 odors take but with none
    measure: weight
    of:
      naive: {run: *demo_naive, half: excitatory, level: [0, 2]}
      150 s of background: {run: *demo_idle, half: excitatory, level: [0, 2]}
    <<: *no_verdict
    caveat: >-
      A background input often fires a mitral cell twice, so it has 0.95 intervals a second that
      strengthen its synapses and 0.59 that weaken them. Mean excitation reaches 0.63 in 50 s and 0.97
      in 150 s, while inhibition stays under 0.004. A new odor's answer is then sparser, less coherent
      and less correlated, and the granule cells' is less sparse. Only the gain in the first sniff
      does not appear (zhou2016.no_odor.first_sniff). It is one seed.
  no_odor.sparseness:
    says: The sparseness of the mitral response, after as long as 15 odors take but with none
    measure: sparseness
    of: {naive: {run: *demo_naive, sniff: -1}, 150 s of background: {run: *demo_idle, sniff: -1}}
    <<: *no_verdict
  no_odor.inhibitory:
    says: The inhibitory weights of weakly driven cells, after as long as 15 odors take but with none
    measure: weight
    of:
      naive: {run: *demo_naive, half: inhibitory, level: [0, 2]}
      150 s of background: {run: *demo_idle, half: inhibitory, level: [0, 2]}
    <<: *no_verdict
  no_odor.first_sniff:
    says: The sparseness gained from the first sniff to the last, after as long as 15 odors take but with none
    measure: sparseness_gained
    of: {naive: {run: *demo_naive}, 150 s of background: {run: *demo_idle}}
    <<: *no_verdict
  no_odor.coherence:
    says: The coherence between mitral cells, after as long as 15 odors take but with none
    measure: coherence
    of: {naive: {run: *demo_naive}, 150 s of background: {run: *demo_idle}}
    <<: *no_verdict
  no_odor.correlation:
    says: The correlation between responses to different odors, after as long as 15 odors take but with none
    measure: response_correlation
    of:
      naive: {run: *demo_naive, against: *demo_naive}
      150 s of background: {run: *demo_idle, against: *demo_naive}
    <<: *no_verdict
  no_odor.granule:
    says: The sparseness of the granule response, after as long as 15 odors take but with none
    measure: sparseness
    of:
      naive: {run: *demo_naive, sniff: -1, population: granule}
      150 s of background: {run: *demo_idle, sniff: -1, population: granule}
    <<: *no_verdict

  after_72.sparser:
    says: The mitral response to a new odor is sparser after 72 earlier ones
    figure: 2C
    <<: *met_or_time
    measure: sparseness
    of: {72 odors: {run: *all_72, sniff: -1}, naive: {run: *naive, sniff: -1}}
  after_72.first_sniff:
    says: The sparseness gains more in the first sniff than in the last from 72 earlier odors
    figure: 2C
    <<: *met_before
    measure: sparseness_gained
    of: {naive: {run: *naive}, 72 odors: {run: *all_72}}
  after_72.granule:
    says: The granule response is less sparse after 72 earlier odors
    figure: 4
    <<: *met_or_time
    measure: sparseness
    of:
      naive: {run: *naive, sniff: -1, population: granule}
      72 odors: {run: *all_72, sniff: -1, population: granule}
  after_72.weights.weak_excitatory:
    says: The excitatory weights of weakly driven cells are higher after 72 earlier odors
    figure: 5A
    <<: *met_or_time
    measure: weight
    of:
      72 odors: {run: *all_72, half: excitatory, level: [0, 2]}
      naive: {run: *naive, half: excitatory, level: [0, 2]}
  after_72.weights.weak_inhibitory:
    says: The inhibitory weights of weakly driven cells are higher after 72 earlier odors
    figure: 5B
    <<: *met_before
    measure: weight
    of:
      72 odors: {run: *all_72, half: inhibitory, level: [0, 2]}
      naive: {run: *naive, half: inhibitory, level: [0, 2]}
  after_72.weights.strong_excitatory:
    says: The excitatory weights of strongly driven cells are lower after 72 earlier odors
    figure: 5A
    <<: *met_before
    measure: weight
    of:
      naive: {run: *naive, half: excitatory, level: [3, 4]}
      72 odors: {run: *all_72, half: excitatory, level: [3, 4]}
  after_72.weights.strong_inhibitory:
    says: The inhibitory weights of strongly driven cells are lower after 72 earlier odors
    figure: 5B
    <<: *met_before
    measure: weight
    of:
      naive: {run: *naive, half: inhibitory, level: [3, 4]}
      72 odors: {run: *all_72, half: inhibitory, level: [3, 4]}
  after_72.coherence:
    says: The coherence between mitral cells is lower after 72 earlier odors
    figure: 6C
    <<: *met_or_time
    measure: coherence
    of: {naive: {run: *naive}, 72 odors: {run: *all_72}}
  after_72.correlation:
    says: The responses to different odors are less correlated after 72 earlier ones
    figure: 8C
    <<: *greater
    measure: response_correlation
    of: {naive: *naive_pairs, 72 odors: {run: *all_72, against: *naive}}
    caveat: >-
      The runs share their background input (zhou2016.correlation), and the ring has met each of the
      eight new odors before. Background firing alone has a like effect (zhou2016.no_odor.correlation).
  after_72.sparser_with_more:
    says: The more earlier odors, up to 72, the sparser the response
    figure: 2C
    <<: *met_or_time
    measure: sparseness
    of:
      naive: {run: *naive, sniff: -1}
      one: {run: *one, sniff: -1}
      three: {run: *three, sniff: -1}
      five: {run: *five, sniff: -1}
      15 odors: {run: *fifteen, sniff: -1}
      72 odors: {run: *all_72, sniff: -1}
    expect: {test: rises}
  after_72.weakest_first:
    says: Training with the weakest of 72 odors first gives a sparser response than the reverse
    figure: S2
    <<: *greater
    measure: sparseness
    of:
      weakest first: {run: *demo_72, sniff: -1}
      strongest first: {run: {<<: *demo_72, weights: "yu2013/demo:72-odors-reversed"}, sniff: -1}
    own_control: It compares the same 72 odors in two orders.
    caveat: It has a fifth of the paper's ring, which has met each of the eight new odors before.
