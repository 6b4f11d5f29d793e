# Where the fits to all studies start. With the first start's channels, the granule cell scores no
# better than 2.27: the Ih that its sag needs makes it accommodate. A slowly inactivating potassium
# current does the opposite. The T-type current gave no after-depolarisation, and is dropped.
extends: mitral-part/model.yaml

cellParams:
  mouse_granule:
    secs:
      "*":
        geom: {cm: 3.5}
        ions: {na: {e: 32}, k: {e: -85}}
        mechs:
          pas: {g: 0.000041, e: -97}
          na: {gbar: 0.07, sh: -2}
          kd: {gbar: 0.045, slowing: 0.17}
          ka: {gbar: 0.018}
          kslow: {gbar: 0.0015, sh: 6, slowing: 1.4}
          cat: null
          ih: {gbar: 0.000022, sh: -6}
