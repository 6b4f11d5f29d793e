"""Tables of odor responses: text, workbooks, and MATLAB and NumPy files."""
