description: A cortex answers two mitral cells by exciting granule cells; no paper's figure
extends: [mctavish2012/synchrony, parts/feedback]
duration: 5000

connParams:
  mitral->cortex: {convergence: null} # both mitral cells reach every cortical one
