description: Does a column form under a Hebbian rule, if granule cells fire on their own? (no figure, but the Discussion; the rule is ours)
extends: [migliore2007/hebbian-silent, migliore2007/active-granule-cells]
