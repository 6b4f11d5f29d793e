# Claims about cortical feedback. docs/validation.md explains the keys.
title: Cortical feedback
about: Ten cortical cells join the two mitral cells of 2012. Their values are illustrative, and they are off by default.
defaults: {model: mctavish2012, source: Markopoulos et al. 2012, evidence: animals, measure: rate}
topics:
  more granule firing: [excites_granule_cells]
  the suppression of mitral cells: [suppresses_mitral_cells, stronger_loops]

shared:
  - &closed {experiment: ours/feedback, seeds: [11, 12, 13, 14, 15]}
  - &cut {<<: *closed, set: {connParams.cortex->granule.weight: 0}}

claims:
  excites_granule_cells:
    says: Cortical feedback makes granule cells fire more
    of:
      feedback: {run: *closed, population: granule}
      cut: {run: *cut, population: granule}
    expect: {test: greater}
    own_control: It compares the loop with the same loop cut.
  suppresses_mitral_cells:
    says: Cortical feedback suppresses the odor-driven firing of mitral cells
    of: {cut: {run: *cut}, feedback: {run: *closed}}
    expect: {test: greater}
    own_control: It compares the loop with the same loop cut.
    revised: >-
      It has no second control, as the first, without inhibition, cut the loop in both conditions
      and so could never pass.
    cause:
      kind: chosen
      brief: &too_soon our loop of 10 ms returns too soon after the mitral spike to release more GABA
      text: >-
        The loop adds 1.8 Hz to the granule somata's 20, but their spines fire no more often. Its
        timing is the cause. At 4 nS the mitral cells fire at 22.8 Hz, as with the loop cut. With a
        way back of 20 ms in place of 5 they fire at 21.5 Hz, and with untimed input of 20 to 60 Hz
        at 21.1: less in all five seeds. We do not change our values to fit.
    caveat: Only the direction is judged, as the size follows from values that we chose.
  stronger_loops:
    says: The stronger the feedback, the more it suppresses them
    of: # The study gives no conductance, so these double ours.
      16 nS: {run: {<<: *closed, set: {connParams.cortex->granule.weight: 0.016}}}
      8 nS: {run: {<<: *closed, set: {connParams.cortex->granule.weight: 0.008}}}
      4 nS: {run: {<<: *closed, set: {connParams.cortex->granule.weight: 0.004}}}
      2 nS: {run: *closed}
      cut: {run: *cut}
    expect: {test: rises}
    own_control: It compares the loop with the same loop cut.
    cause:
      kind: chosen
      brief: *too_soon
      text: >-
        A stronger loop makes the spines fire less: at 24, 21 and 8 Hz with 4, 8 and 16 nS. A later
        one does suppress the mitral cells (feedback.suppresses_mitral_cells).
