"""Two piecewise-constant hazard models that learn from all ages at once, in NumPy and scikit-learn.

Both carry the last reading over a gap.
"""
from abc import ABC, abstractmethod

import numpy as np
from scipy.linalg import eigh
from scipy.signal import lfilter
from sklearn.ensemble import ExtraTreesRegressor

from .arrays import Array, Tables


class Preparation:
    """Robust scaling with squashed tails, then slow feature analysis: the directions that drift most against noise."""

    def __init__(self, streams: Tables, directions: int) -> None:
        rows = np.vstack(streams)
        self.centre = np.nanmedian(rows, 0)
        self.varies = np.nanstd(rows, 0) > 1e-7 * np.abs(self.centre)
        spread = (np.nanquantile(rows, 0.9, 0) - np.nanquantile(rows, 0.1, 0)) / 2.56
        # A counter that is nearly always zero has no spread, so it is scaled by a typical small count.
        small = np.array([np.quantile(d[d > 0], 0.25) if (d > 0).any() else 1 for d in np.abs(rows - self.centre).T])
        self.scale = np.where(spread > 0, spread, small)
        scaled = [self.scaled(stream) for stream in streams]
        self.basis = np.eye(self.varies.sum())
        if directions < len(self.basis):
            noise = np.cov(np.vstack([np.diff(stream, axis=0) for stream in scaled]).T) / 2
            noise += 1e-9 * np.trace(noise) / len(noise) * self.basis
            self.basis = eigh(np.cov(np.vstack(scaled).T), noise)[1][:, ::-1][:, :directions]

    def scaled(self, stream: Array) -> Array:
        z = ((stream - self.centre) / self.scale)[:, self.varies]
        z = np.where(np.abs(z) < 3, z, np.sign(z) * (3 + np.log1p(np.maximum(np.abs(z) - 3, 0))))
        newest = np.maximum.accumulate(np.where(np.isnan(z), 0, np.arange(len(z))[:, None]), 0)
        return np.nan_to_num(np.take_along_axis(z, newest, 0))

    def slow(self, stream: Array) -> Array:
        return self.scaled(stream) @ self.basis


def trends(z: Array, typical_length: float) -> Array:
    """A row of features for each time, from that time and earlier ones alone: exponentially weighted lines."""
    age = np.arange(1.0, len(z) + 1)[:, None]
    early = max(1, round(0.1 * typical_length))
    sums = np.cumsum(z, 0)
    start = sums[np.minimum(np.arange(len(z)), early - 1)] / np.minimum(age, early)
    features = [age, np.log(age), start, sums / age - start]
    for half_life in np.array([0.02, 0.06, 0.18]) * typical_length:
        weight, t, tt, y, ty = (lfilter([1], [1, -0.5 ** (1 / half_life)], term, axis=0)
                                for term in (np.ones_like(age), age, age * age, z, age * z))
        slope = (ty - t / weight * y) / (tt - t / weight * t + half_life ** 2)
        features += [y / weight + slope * (age - t / weight) - start, slope * half_life]
    return np.hstack(features)


class Network:
    """Two tanh layers of 32 that give a log hazard for each interval. AdamW with cosine decay, on noisy inputs."""

    def __init__(self, features: Array, exposure: Array, failures: Array, steps: int, noise: float, seed: int,
                 batch: int = 128) -> None:
        random = np.random.default_rng(seed)
        sizes = [features.shape[1], 32, 32, exposure.shape[1]]
        self.weights = [random.normal(0, a ** -0.5, (a, b)) for a, b in zip(sizes, sizes[1:])]
        self.weights[2] *= 0.1
        self.biases = [np.zeros(32), np.zeros(32), np.log((failures.sum(0) + 0.5) / (exposure.sum(0) + 0.5))]
        values = self.weights + self.biases
        means = [np.zeros_like(value) for value in values]
        squares = [np.zeros_like(value) for value in values]
        for step in range(1, steps + 1):
            rows = random.integers(len(features), size=batch)
            x = features[rows] + noise * random.standard_normal((batch, sizes[0]))
            first, second, hazards = self.layers(x)
            g3 = (hazards * exposure[rows] - failures[rows]) / batch
            g2 = g3 @ self.weights[2].T * (1 - second ** 2)
            g1 = g2 @ self.weights[1].T * (1 - first ** 2)
            rate = 0.004 * (1 + np.cos(np.pi * step / steps))
            for i, gradient in enumerate([x.T @ g1, first.T @ g2, second.T @ g3, g1.sum(0), g2.sum(0), g3.sum(0)]):
                means[i] = 0.9 * means[i] + 0.1 * gradient
                squares[i] = 0.99 * squares[i] + 0.01 * gradient ** 2
                move = means[i] / (1 - 0.9 ** step) / (np.sqrt(squares[i] / (1 - 0.99 ** step)) + 1e-8)
                values[i] -= rate * (move + (0.1 * values[i] if i < 3 else 0))

    def layers(self, x: Array) -> tuple[Array, Array, Array]:
        first = np.tanh(x @ self.weights[0] + self.biases[0])
        second = np.tanh(first @ self.weights[1] + self.biases[1])
        return first, second, np.exp(np.minimum(second @ self.weights[2] + self.biases[2], 4))


class HazardModel(ABC):
    """Forecasts from a cumulative hazard at each of `edges`. A failure at a whole time is taken to lie mid-step."""

    edges: Array

    @abstractmethod
    def cumulative_hazards(self, streams: Tables) -> Array:
        """A row for each stream, of the hazard from its last row until each edge."""

    def remaining(self, streams: Tables) -> Array:
        """The median time left."""
        return np.array([np.interp(np.log(2), row, self.edges) for row in self.cumulative_hazards(streams)]) - 0.5

    def fails_within(self, streams: Tables, time: float) -> Array:
        return -np.expm1(-np.array([np.interp(time + 0.5, self.edges, h) for h in self.cumulative_hazards(streams)]))


class Head(HazardModel):
    """Learns from a row for each age of each asset."""

    def __init__(self, streams: Tables, lives: Array, failed: Array, directions: int = 4) -> None:
        self.preparation = Preparation(streams, directions)
        self.length = float(np.median([len(stream) for stream in streams]))
        ages = [np.arange(len(stream), 0, -max(1, int(self.length // 100))) for stream in streams]
        left = np.concatenate([life - at + 0.5 for life, at in zip(lives, ages)])[:, None]
        fails = np.repeat(np.asarray(failed, bool), [len(at) for at in ages])[:, None]
        quantiles = np.quantile(left[fails], (np.arange(1, 24) / 24) ** 1.5)
        self.edges = np.unique(np.r_[0, quantiles, left.max() * 1.0001])
        self.fit(features=np.vstack([self.features(stream)[at - 1] for stream, at in zip(streams, ages)]),
                 exposure=np.clip((left - self.edges[:-1]) / np.diff(self.edges), 0, 1),
                 failures=(left > self.edges[:-1]) & (left <= self.edges[1:]) & fails)

    @abstractmethod
    def features(self, stream: Array) -> Array:
        """A row for each time."""

    @abstractmethod
    def fit(self, features: Array, exposure: Array, failures: Array) -> None:
        """Learns from each row's exposure and failures in each interval."""

    @abstractmethod
    def survival(self, features: Array) -> Array:
        """Each row's chance of outliving each interval."""

    def cumulative_hazards(self, streams: Tables) -> Array:
        survival = self.survival(np.array([self.features(stream)[-1] for stream in streams]))
        return np.c_[np.zeros(len(streams)), -np.log(survival + 1e-300)]


class NetworkHead(Head):
    """The mean of three networks."""

    def __init__(self, streams: Tables, lives: Array, failed: Array, directions: int = 4, steps: int = 1600,
                 noise: float = 0.1) -> None:
        self.steps = steps
        self.noise = noise
        super().__init__(streams, lives, failed, directions)

    def features(self, stream: Array) -> Array:
        return trends(self.preparation.slow(stream), self.length)

    def standardised(self, features: Array) -> Array:
        return np.clip((features - self.mean) / self.spread, -6, 6)

    def fit(self, features: Array, exposure: Array, failures: Array) -> None:
        self.mean: Array = features.mean(0)
        self.spread: Array = features.std(0) + 1e-9
        inputs = self.standardised(features)
        self.networks = [Network(inputs, exposure, failures, self.steps, self.noise, seed) for seed in range(3)]

    def survival(self, features: Array) -> Array:
        inputs = self.standardised(features)
        return np.mean([np.exp(-np.cumsum(network.layers(inputs)[2], 1)) for network in self.networks], 0)


class ForestHead(Head):
    """Extra trees that split on failures beyond those expected by each horizon. Leaves keep failures and exposure."""

    def features(self, stream: Array) -> Array:
        z = np.c_[self.preparation.scaled(stream), self.preparation.slow(stream)]
        return np.c_[trends(z, self.length), z]

    def fit(self, features: Array, exposure: Array, failures: Array) -> None:
        self.usual = (failures.sum(0) + 0.5) / (exposure.sum(0) + 0.5)
        excess = np.cumsum(failures - exposure * self.usual, 1)
        self.forest = ExtraTreesRegressor(60, min_samples_leaf=5, max_features=0.2, random_state=0, n_jobs=-1)
        self.forest.fit(features, excess / (excess.std(0) + 1e-9))
        self.tables: list[Array] = []
        for leaves in self.forest.apply(features).T:
            table = np.zeros((leaves.max() + 1, 2, exposure.shape[1]))
            np.add.at(table, leaves, np.stack([failures, exposure], 1))
            self.tables.append(table / np.maximum(np.bincount(leaves), 1)[:, None, None])

    def survival(self, features: Array) -> Array:
        totals = np.sum([table[leaves] for table, leaves in zip(self.tables, self.forest.apply(features).T)], 0)
        return np.exp(-np.cumsum((totals[:, 0] + 0.01 * self.usual) / (totals[:, 1] + 0.01), 1))


class Blend(HazardModel):
    """The mean of some heads' survival curves."""

    def __init__(self, *heads: Head) -> None:
        self.heads = heads
        self.edges = heads[0].edges

    def cumulative_hazards(self, streams: Tables) -> Array:
        return -np.log(np.mean([np.exp(-head.cumulative_hazards(streams)) for head in self.heads], 0) + 1e-300)
