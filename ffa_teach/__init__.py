"""Statistical mechanics with airplane boarding, after J. H. Steffen, Am. J. Phys. 76, 1114.

Energies and temperatures are in eV (k_B = 1), and times are in steps. Pictures are in
`ffa_teach.plots` and sliders in `ffa_teach.demos`; neither is loaded until you ask for it.
"""

import sys

from .physics import equilibrium, extensions, inference, paper
from .physics.boltzmann import (
    boltzmann_probabilities,
    entropy,
    log_partition_function,
    mean_energy,
    partition_function,
)
from .physics.cabin import Cabin
from .physics.ensemble import Ensemble, board_many
from .physics.fermi import chemical_potential, fermi_dirac, fermi_energy, fermi_occupancy
from .physics.flight import Flight, board
from .physics.levels import energy_levels
from .physics.methods import METHODS
from .physics.rules import Situation
from .physics.seatings import Seatings
from .physics.sweeps import Sweep, sweep
from .physics.teleporting import teleport

# So that `from ffa_teach.inference import ...` works as well as `ffa.inference`.
for _module in (equilibrium, extensions, inference, paper):
    sys.modules[_module.__name__.replace(".physics", "")] = _module

__version__ = "1.0.0"

__all__ = [
    "METHODS",
    "Cabin",
    "Ensemble",
    "Flight",
    "Seatings",
    "Situation",
    "Sweep",
    "board",
    "board_many",
    "boltzmann_probabilities",
    "chemical_potential",
    "energy_levels",
    "entropy",
    "equilibrium",
    "extensions",
    "fermi_dirac",
    "fermi_energy",
    "fermi_occupancy",
    "inference",
    "log_partition_function",
    "mean_energy",
    "paper",
    "partition_function",
    "sweep",
    "teleport",
]
