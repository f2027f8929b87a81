"""The one place where a `seed` argument becomes a random generator."""

import numpy as np

from rhawkes_core.errors import whole_number

Seed = int | np.random.Generator | None


def generator(seed: Seed) -> np.random.Generator:
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    return np.random.default_rng(whole_number(seed, "The seed", least=0))


def spawn(seed: Seed, count: int) -> list[int]:
    """One seed per repetition, so that results do not depend on who runs which."""
    return generator(seed).integers(2**63, size=count).tolist()
