"""What all compiled kernels share: the decorators, the problem as arrays, and random numbers."""
