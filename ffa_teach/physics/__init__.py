"""The physics: seats, choices, the aisle and the theory. It imports no plots and no Jupyter.

Energies and temperatures are in eV (k_B = 1). Times are in steps, a step being the time
it takes to walk one row. Rows and seats are counted from 0, front to back and A to F.
"""
