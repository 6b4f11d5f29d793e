description: A glomerulus with mitral and tufted cells; our combination, and no paper's figure
extends: [migliore2014/glomerulus, parts/tufted]
duration: 1000
