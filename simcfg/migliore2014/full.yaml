description: The published bulb, 127 glomeruli and 635 grown mitral cells, learns mint (Figure 7)
extends: migliore2014
duration: 40000
odor: mint

# As the release's script for Figure 7 has them. The paper prints 1 and 10 nS; docs/bulb.md says why
# the full bulb does not take those.
synMechParams:
  excitatory: {peak_ns: 0.1}
  inhibitory: {peak_ns: 5}

# Positions and natural odors as Vincis et al. 2012 (Nat Neurosci 15:537) imaged them. These files
# are used if OLFBULB_DATA names their folder, or after `olfbulb data fetch`.
public_data: {glomeruli: realgloms.txt, odors: input-odors.txt}

# Without them, each name stands for a random pattern with the statistics of the measured ones.
generated_odors:
  names: [apple, banana, basil, black_pepper, cheese, chocolate, cinnamon, cloves, coffee, garlic,
    ginger, lemongrass, kiwi, mint, onion, oregano, pear, pineapple]
  mean: [0.53, 0.71]
  sd: 0.075
  within: [0.2, 1]
