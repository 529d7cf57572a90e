"""The solvers that Myrmex is measured beside, and the encodings that they are given."""
