# Claims about experience. docs/validation.md explains the keys.
title: "Zhou et al. 2016: experience"
defaults: {model: yu2013, source: Zhou et al. 2016}

shared:
  # The networks are trained once, as in zhou2016/experience, weakest odor first.
  - &rest {odor: none, duration: 5000}
  - &one_odor
    experiment: yu2013/small
    set: {phases: [&weak {odor: (+)-carvone, duration: 5000}, *rest]}
  - &three_odors
    experiment: yu2013/small
    after: *one_odor
    vary: {seed: [2]} # for input that does not repeat; the wiring stays
    set:
      phases: [&middle {odor: guaiacol, duration: 5000}, *rest, &strong {odor: octanal, duration: 5000}, *rest]
  - &reversed {experiment: yu2013/small, set: {phases: [*strong, *rest, *middle, *rest, *weak, *rest]}}
  # Five new odors: the one measured odor that is left, and the first four synthetic ones.
  - &naive
    experiment: yu2013/synthetic-odors
    vary: {odor: [k3-3, synthetic-1, synthetic-2, synthetic-3, synthetic-4]}
  - &one {<<: *naive, after: *one_odor}
  - &three {<<: *naive, after: *three_odors}
  - &by_earlier_odor
    experiment: zhou2016/earlier-odor
    set: {extends: yu2013/synthetic-odors}
    vary: {phases.0.odor: [k3-3, octanal, guaiacol, (+)-carvone, synthetic-1]}
  - &inexperienced {control: {says: No earlier odor, run: *naive}}

claims:
  sparser:
    says: Earlier odors make the mitral response to a new one sparser
    figure: 2B
    <<: *inexperienced
    measure: sparseness
    of: {three: {run: *three, sniff: -1}, naive: {run: *naive, sniff: -1}}
    expect: {test: greater}
  sparser_with_more:
    says: The more earlier odors, the sparser the response
    figure: 2C
    <<: *inexperienced
    measure: sparseness
    of: {naive: {run: *naive, sniff: -1}, one: {run: *one, sniff: -1}, three: {run: *three, sniff: -1}}
    expect: {test: rises}
    cause:
      kind: size
      text: >-
        The means rise in the claimed order, but one earlier odor is as good as none: the weak
        (+)-carvone teaches the small ring no inhibition (a mean weight of 0.00025, from 0.00024).
        Three odors do raise the sparseness (zhou2016.sparser). The paper has 500 mitral cells and
        up to 72 earlier odors.
  first_sniff:
    says: They raise the sparseness more in the first sniff than in the last
    figure: 2C
    <<: *inexperienced
    measure: sparseness_gained
    of: {naive: {run: *naive}, three: {run: *three}}
    expect: {test: greater}
    cause:
      kind: size
      text: >-
        On the small ring, sparseness varies from sniff to sniff with an SD of 0.03 to 0.08, as much
        as it gains in 5 s, so a difference between two single sniffs is mostly noise. Four of the
        five new odors are synthetic, and teach the naive ring little inhibition, so it has little
        to catch up in the later sniffs. Neither the full ring nor more earlier odors were tried.
  unlike_odors:
    says: The response is sparsest after an unlike odor
    figure: 2D
    <<: *inexperienced
    measure: sparseness
    of: {earlier odors: {run: *by_earlier_odor, sniff: -1}}
    expect: {test: correlates, sign: -1, against: the likeness of the two odors}
    cause:
      kind: size
      text: >-
        The trend has the claimed sign, and the response is least sparse after the same odor. But
        the five values lie within 0.02 of each other, no more than the SD from sniff to sniff, and
        five odors need a rank correlation of −0.9 to pass.
  weakest_first:
    says: Training with the weakest odor first gives a sparser response than the reverse
    figure: S2
    <<: *inexperienced
    measure: sparseness
    of:
      weakest first: {run: *three, sniff: -1}
      strongest first: {run: {<<: *naive, after: *reversed}, sniff: -1}
    expect: {test: greater}

  half_time:
    says: Earlier odors shorten the half-time of sparseness
    figure: 3B
    <<: *inexperienced
    measure: half_time
    of: {naive: {run: *naive}, three: {run: *three}}
    expect: {test: greater}
    cause:
      kind: size
      text: >-
        On the small ring, sparseness gains no more in 5 s than it varies from sniff to sniff, so
        the fitted half-time is mostly noise: after three odors it ranges from 0.5 to 4.2 s, and one
        fit finds none. The full ring was not tried.
  half_time_alike:
    says: The half-time is shortest after a like odor
    figure: 3C
    <<: *inexperienced
    measure: half_time
    of: {earlier odors: {run: *by_earlier_odor}}
    expect: {test: correlates, sign: -1, against: the likeness of the two odors}
    caveat: >-
      It rests on five odors and noisy fits. The two shortest half-times, 3 and 70 ms, are shorter
      than a sniff, and say only that the second sniff is already as sparse as the later ones.

  granule:
    says: Earlier odors make the granule response less sparse
    figure: 4
    <<: *inexperienced
    measure: sparseness
    of:
      naive: {run: *naive, sniff: -1, population: granule}
      three: {run: *three, sniff: -1, population: granule}
    expect: {test: greater}

  weights.weak_excitatory:
    says: Earlier odors raise the excitatory weights of weakly driven cells
    figure: 5A
    <<: *inexperienced
    measure: weight
    of:
      three: {run: *three, half: excitatory, level: [0, 2]}
      naive: {run: *naive, half: excitatory, level: [0, 2]}
    expect: {test: greater}
  weights.weak_inhibitory:
    says: Earlier odors raise the inhibitory weights of weakly driven cells
    figure: 5B
    <<: *inexperienced
    measure: weight
    of:
      three: {run: *three, half: inhibitory, level: [0, 2]}
      naive: {run: *naive, half: inhibitory, level: [0, 2]}
    expect: {test: greater}
  weights.strong_excitatory:
    says: Earlier odors lower the excitatory weights of strongly driven cells
    figure: 5A
    <<: *inexperienced
    measure: weight
    of:
      naive: {run: *naive, half: excitatory, level: [3, 4]}
      three: {run: *three, half: excitatory, level: [3, 4]}
    expect: {test: greater}
    cause:
      kind: size
      text: >-
        These weights end at their ceiling with or without earlier odors (0.99 and 1.00). To lower
        them, inhibition must thin out the spikes in the dendrites, and three odors teach the small
        ring little of it: a mean weight of 0.04 on these cells. The full ring was not tried.
  weights.strong_inhibitory:
    says: Earlier odors lower the inhibitory weights of strongly driven cells
    figure: 5B
    <<: *inexperienced
    measure: weight
    of:
      naive: {run: *naive, half: inhibitory, level: [3, 4]}
      three: {run: *three, half: inhibitory, level: [3, 4]}
    expect: {test: greater}
    cause:
      kind: size
      text: >-
        We find the reverse. Three of the four synthetic odors teach the naive small ring next to no
        inhibition in 5 s (0.005 or less), so whatever the earlier odors left is a gain. With the
        measured odor k3-3 the two are about equal (0.054 and 0.056). The full ring was not tried.

  coherence:
    says: Earlier odors lower the coherence between mitral cells
    figure: 6
    <<: *inexperienced
    measure: coherence
    of: {naive: {run: *naive}, three: {run: *three}}
    expect: {test: greater}
  correlation:
    says: Earlier odors lower the correlation between the responses to different odors
    figure: 8
    <<: *inexperienced
    measure: response_correlation
    of: {naive: {run: *naive, against: *naive}, three: {run: *three, against: *naive}}
    expect: {test: greater}
