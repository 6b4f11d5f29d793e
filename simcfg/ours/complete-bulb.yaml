description: Three glomeruli with all five optional parts; our combination, and no paper's figure
extends: [ours/glomerular-layer, parts/tufted, parts/gap-junctions, parts/feedback]
duration: 1000

# Under G37: in the granule layer, in the mitral layer, and in the plexiform layer.
recordLFP: [[450, 1155, 380], [560, 1120, 490], [690, 1080, 615]]
