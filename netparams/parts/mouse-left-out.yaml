# The mitral and granule cells of `mouse` as they were fitted with one study left out, each.
# It takes the place of the first thing that mouse.yaml extends. docs/mouse.md has their scores.
extends: ../mouse/mitral-part/model.yaml
