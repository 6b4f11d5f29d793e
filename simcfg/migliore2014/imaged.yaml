description: A thinned bulb answers odors in trials; `olfbulb predict` gives it imaged ones (no figure)
extends: migliore2014/in-vivo

phases:
  - {name: settling, duration: 1000}
  - {name: spontaneous, duration: 5000}
trials: {odors: [first, second, third, fourth], repeats: 1, rest_ms: 300, duration: 1000}

generated_odors: {names: [first, second, third, fourth], mean: [0.03, 0.07], sd: 0.1, within: [0, 1]}
