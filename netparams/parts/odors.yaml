# The four odors that Yu et al. 2013 name and plot: intrinsic imaging by Mori et al. 2006
# (Physiol Rev 86:409), as response levels from 1 to 4 of 100 glomeruli, counted from 0.
odors:
  octanal:
    - {level: 4, glomeruli: [85, 86, 88, 89, 90, 91, 92, 93, 94, 97]}
    - {level: 3, glomeruli: [80, 95]}
    - {level: 1, glomeruli: [82, 84, 87, 96, 98, 99]}
  guaiacol:
    - {level: 4, glomeruli: [39, 57, 71, 73]}
    - {level: 3, glomeruli: [72, 75]}
    - {level: 1, glomeruli: [14, 46, 47, 50, 56, 58, 59, 60, 61, 63, 67, 70, 74, 77]}
  k3-3:
    - {level: 4, glomeruli: [47, 89, 90, 91, 92, 95, 96]}
    - {level: 3, glomeruli: [50, 51, 54]}
    - {level: 2, glomeruli: [46]}
    - {level: 1, glomeruli: [55, 56, 57, 58, 60, 61, 85, 88, 93, 94, 97, 98, 99]}
  (+)-carvone:
    - {level: 3, glomeruli: [47, 50]}
    - {level: 2, glomeruli: [45, 46]}
    - {level: 1, glomeruli: [44, 54, 55, 80, 93, 97]}
