"""Seeded random numbers that depend on what they are for, never on who draws them or when."""

from __future__ import annotations

import hashlib
import math

import numpy as np

from gossan.algorithms.compiled import inline


def stream_key(seed: int, *purpose: str | int) -> np.uint64:
    """Return a 64-bit key for one purpose, such as `stream_key(seed, "nugget", realization)`."""
    text = "\0".join(str(part) for part in (seed, *purpose))
    return np.uint64(int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "little"))


def stream(seed: int, *purpose: str | int) -> np.random.Generator:
    """Return the generator for one purpose, independent of that for any other."""
    return np.random.Generator(np.random.PCG64(int(stream_key(seed, *purpose))))


@inline
def mix(key: np.uint64, counter: int) -> np.uint64:
    """Return output number `counter` of SplitMix64 (Steele et al. 2014); it is a key in turn."""
    bits = key + (np.uint64(counter) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform_at(key: np.uint64, counter: int) -> float:
    """Return draw number `counter` of a stream, uniform on the open interval (0, 1)."""
    return (float(mix(key, counter) >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def normal_at(key: np.uint64, counter: int) -> float:
    """Return draw number `counter` of a standard normal stream (Box and Muller 1958)."""
    draw = mix(key, counter)
    radius = math.sqrt(-2.0 * math.log(uniform_at(draw, 0)))
    return radius * math.cos(2.0 * math.pi * uniform_at(draw, 1))
