"""Seeded packed shelves in the proportions of Song and Ahn's tables."""

from dataclasses import dataclass

import numpy as np

FREE = -1
PERCENT_FULL = 90


@dataclass(frozen=True)
class Shape:
    cells: int
    brands: int
    incoming: float
    receivers: int


def scaled(cells: int) -> Shape:
    """The paper's shop of 7,000 cells, 60 brands and 60 boxes of 8 brands, at another size."""
    brands = 60 if cells == 7000 else round(cells * 0.0085)
    return Shape(cells, brands, round(cells * 60 / 7000), round(brands * 8 / 60))


@dataclass(frozen=True)
class Case:
    """Brand i stands between gaps i and i + 1."""

    sizes: np.ndarray
    gaps: np.ndarray
    incoming: np.ndarray

    @property
    def cell_count(self) -> int:
        return int(self.sizes.sum() + self.gaps.sum())

    @property
    def starts(self) -> np.ndarray:
        return np.cumsum(self.gaps[:-1]) + np.cumsum(self.sizes) - self.sizes

    def cells(self) -> np.ndarray:
        cells = np.full(self.cell_count, FREE, dtype=np.int32)
        for brand, (start, size) in enumerate(zip(self.starts, self.sizes, strict=True)):
            cells[start : start + size] = brand
        return cells


def share_out(rng: np.random.Generator, total: int, weights: np.ndarray, least: int) -> np.ndarray:
    return least + rng.multinomial(total - least * len(weights), weights / weights.sum())


def generate(shape: Shape, seed: int) -> Case:
    """Brand sizes are uniform. Half the boundaries have a gap, of exponential size."""
    rng = np.random.default_rng([shape.cells, seed])
    boxes = shape.cells * PERCENT_FULL // 100
    sizes = share_out(rng, boxes, rng.random(shape.brands), 1)
    is_open = rng.permutation(shape.brands + 1) % 2 == 0
    gaps = share_out(rng, shape.cells - boxes, rng.exponential(size=len(is_open)) * is_open, 0)
    # A fraction in the shape's mean is met exactly by seeds 0 to 19.
    arriving = int(shape.incoming + (seed % 20 + 0.5) / 20)
    incoming = np.zeros(shape.brands, dtype=np.int64)
    receivers = rng.choice(shape.brands, shape.receivers, replace=False)
    incoming[receivers] = share_out(rng, arriving, rng.random(shape.receivers), 1)
    return Case(sizes, gaps, incoming)
