# The authors' input tables in ModelDB. They state no licence, so they are fetched, not shipped.
odors-forsim500-kensaku.txt:
  url: https://raw.githubusercontent.com/ModelDBRepository/144570/125fe1d256a80febad83fdd40539e9dff52ac6a3/odors-forsim500-kensaku.txt
  sha256: f94fd440433d839b4aa5b9f43b5c1f34cebd64a37c7a45b93cb5ca21337419d3
  odors_in: rows # with no labels
  columns_per_glomerulus: 5
input-odors.txt:
  url: https://raw.githubusercontent.com/ModelDBRepository/151681/c7f8e19b9f214280b5136d1d8648670e88d59cde/input-odors.txt
  sha256: c95f42d9a8c7ccdc71b2fd0321e766b0d852bc7955fa11e1a81be93831c60140
  positions: realgloms.txt
realgloms.txt:
  url: https://raw.githubusercontent.com/ModelDBRepository/151681/c7f8e19b9f214280b5136d1d8648670e88d59cde/realgloms.txt
  sha256: 1a1fb16713a92d8bc90d954d2e65bf9cf0ba5b7d5c5955eabed3dbeb6152cc9c
