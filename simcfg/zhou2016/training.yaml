description: The full ring meets one measured odor, and rests (an earlier odor of Figure 1C)
extends: yu2013/full

# After `olfbulb data fetch`. An odor is its row in the table. Give each further odor this run as
# --weights-from, and another seed, so that its input does not repeat.
odor_table: {file: odors-forsim500-kensaku.txt}
odor: 44

# The 5 s of rest between two odors are the end of one run and the start of the next. After 700 ms
# every mitral cell has had background input, so the first sniff is like any other.
phases:
  - {odor: none, duration: 700}
  - {duration: 5000}
  - {odor: none, duration: 4300}
