# How each learned network is made: `make learned NETWORK=NAME`. docs/weights.md explains the keys.
yu2013/demo:octanal: {}
yu2013/full:octanal: {}
migliore2014/glomerulus:strong: {}
migliore2014/full:mint:
  data: [realgloms.txt, input-odors.txt]
  leg_ms: 5000
  legs: 16
  settled_under: 0.02

# The earlier odors of Zhou et al. 2016, as rows of the table, in the order of their summed levels.
# The paper does not say which its 15 are. These are the strongest that no claim tests as new.
yu2013/full:15-odors:
  <<: &experience {protocol: zhou2016/training, data: [odors-forsim500-kensaku.txt], seed: 11}
  odors: [54, 41, 46, 61, 9, 1, 4, 33, 17, 44, 3, 42, 40, 51, 14]
yu2013/full:72-odors:
  <<: *experience
  odors: &weakest_first # all rows but 36 and 67, which repeat others
    [19, 20, 58, 73, 6, 16, 56, 62, 63, 70, 10, 52, 11, 18, 21, 64, 37, 47, 66, 71, 43, 53, 31, 50,
     68, 25, 32, 49, 60, 15, 59, 8, 57, 72, 27, 34, 35, 69, 65, 2, 5, 28, 30, 55, 24, 0, 22, 38,
     23, 54, 41, 46, 61, 9, 13, 1, 4, 33, 45, 17, 26, 44, 3, 12, 42, 29, 40, 7, 51, 48, 14, 39]
yu2013/demo:72-odors:
  <<: *experience
  set: {extends: yu2013/demo}
  odors: *weakest_first
yu2013/demo:72-odors-reversed:
  <<: *experience
  set: {extends: yu2013/demo}
  odors:
    [39, 14, 48, 51, 7, 40, 29, 42, 12, 3, 44, 26, 17, 45, 33, 4, 1, 13, 9, 61, 46, 41, 54, 23,
     38, 22, 0, 24, 55, 30, 28, 5, 2, 65, 69, 35, 34, 27, 72, 57, 8, 59, 15, 60, 49, 32, 25, 68,
     50, 31, 53, 43, 71, 66, 47, 37, 64, 21, 18, 11, 52, 10, 70, 63, 62, 56, 16, 6, 73, 58, 20, 19]
