description: How does inhibition follow the strength of the 72 measured odors? (Figures 5 and S1)
extends: yu2013/small
duration: 10000

# After `olfbulb data fetch`. An odor is its row in the table: sweep over `odor`.
odor_table: {file: odors-forsim500-kensaku.txt}
odor: 0
