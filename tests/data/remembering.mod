: It shows the shape that it reads, and counts steps in a variable that is not RANGE.
NEURON {
    SUFFIX remembering
    RANGE width, surface, shown
}
ASSIGNED { diam (um) area (um2) width (um) surface (um2) shown steps scratch }
INITIAL {
    width = diam
    surface = area
    steps = 0
    shown = 0
}
BREAKPOINT { SOLVE count }
PROCEDURE count() {
    scratch = steps + 1
    steps = scratch
    shown = steps
}
