description: Mint reaches three glomeruli through the glomerular layer of all 127; no paper's figure
# The first brings the other glomeruli's responses: measured if the data are there, else generated.
extends: [migliore2014/full, migliore2014/three-glomeruli]
glomerular_layer: contrast
concentration: 100 # near saturation
