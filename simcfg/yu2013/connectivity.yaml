description: How do rates and intervals depend on the connectivity? (Figure 6)
extends: yu2013/medium
odor: k3-3

# 5 % of the 500 mitral cells. We take [5, 15] for 2 %, and [38, 112] for 15 %: each is its mean
# ± a half, as the paper's 10 % is [25, 75].
connParams:
  reciprocal: {contacts_per_granule: [13, 37]}
