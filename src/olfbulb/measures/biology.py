"""The populations that the papers' claims are about."""

MITRAL, GRANULE = "mitral", "granule"
