"""What needs doing and what happened: faults, technicians, taps and visits."""
