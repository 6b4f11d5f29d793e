"""Reading a NeuroML cell as the sections and channels of an experiment."""
