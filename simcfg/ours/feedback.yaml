description: A cortex answers two mitral cells by exciting granule cells; no paper's figure
extends: [mctavish2012/synchrony, parts/feedback]
duration: 5000
