"""Each module is one part: a docstring that says what it measures, and `run(bench)`."""
