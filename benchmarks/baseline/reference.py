"""The supervised tensor fit in NumPy, for lognormal lives and whole missing frames.

It is what a Python user would write, so it is the baseline for speed and a second opinion on results.
Streams are arrays of assets x frames x rows x columns, in which a missing frame is NaN.
"""
from typing import NamedTuple

import numpy as np

from .arrays import Array

Ranks = tuple[int, int, int]


class Streams(NamedTuple):
    values: Array  # A missing frame holds zeros.
    seen: Array  # Assets x frames, 1.0 where the frame exists.

    @staticmethod
    def of(array: Array) -> "Streams":
        seen = ~np.isnan(array).any(axis=(2, 3))
        return Streams(np.where(seen[:, :, None, None], array, 0.0), seen.astype(float))


class Basis(NamedTuple):
    """The three factors, each with orthonormal columns."""

    rows: Array
    columns: Array
    frames: Array


def leading(scatter: Array, rank: int) -> Array:
    """The eigenvectors with the largest eigenvalues."""
    return np.linalg.eigh(scatter)[1][:, ::-1][:, :rank]


def pinv(gram: Array) -> Array:
    return np.linalg.pinv(gram, rcond=1e-10, hermitian=True)


def project(streams: Streams, rows: Array, columns: Array) -> Array:
    """Each frame in the spatial basis: assets x frames x (P1 P2)."""
    assets, frames, height, width = streams.values.shape
    half = (streams.values.reshape(-1, width) @ columns).reshape(assets, frames, height, -1)
    return (rows.T @ half).reshape(assets, frames, -1)


def cores(projected: Array, seen: Array, frames: Array) -> tuple[Array, Array]:
    """Minimum-norm least-squares cores (assets x P3 x P1 P2), and each asset's inverse Gram matrix."""
    masked = seen[:, :, None] * frames
    inverse = pinv(masked.transpose(0, 2, 1) @ frames)
    return inverse @ (masked.transpose(0, 2, 1) @ projected), inverse


def with_intercept(core: Array) -> Array:
    return np.c_[np.ones(len(core)), core.reshape(len(core), -1)]


def start(streams: Streams, ranks: Ranks) -> Basis:
    """The higher-order SVD of the observed frames. A gap in time is filled with that frame's mean."""
    values, seen = streams
    by_row = values.transpose(2, 0, 1, 3).reshape(values.shape[2], -1)
    by_column = values.reshape(-1, values.shape[3])
    rows = leading(by_row @ by_row.T, ranks[0])
    columns = leading(by_column.T @ by_column, ranks[1])
    projected = project(streams, rows, columns)
    mean = projected.sum(0) / np.maximum(seen.sum(0), 1)[:, None]
    filled = (projected + (1 - seen)[:, :, None] * mean).transpose(1, 0, 2).reshape(seen.shape[1], -1)
    return Basis(rows, columns, leading(filled @ filled.T, ranks[2]))


def fit(streams: Streams, log_life: Array, alpha: float, ranks: Ranks, basis: Basis | None = None,
        tolerance: float = 1e-4, max_iterations: int = 100) -> tuple[Basis, int]:
    """Block updates in the order U1, U2, U3, beta, S, until the objective falls by under `tolerance` of itself."""
    values, seen = streams
    assets, length, height, width = values.shape
    p1, p2, p3 = ranks
    rows, columns, frames = basis or start(streams, ranks)
    core, _ = cores(project(streams, rows, columns), seen, frames)
    sum_of_squares = np.vdot(values, values)
    previous = np.inf
    for iteration in range(1, max_iterations + 1):
        model = ((seen[:, :, None] * frames) @ core).reshape(-1, p1, p2)
        half = (values.reshape(-1, width) @ columns).reshape(-1, height, p2)
        rows, scale = np.linalg.qr(np.tensordot(half, model, ([0, 2], [0, 2]))
                                   @ pinv(np.tensordot(model, model, ([0, 2], [0, 2]))))
        model = scale @ model
        core = scale @ core.reshape(assets, p3, p1, p2)

        half = rows.T @ values.reshape(-1, height, width)
        flat = model.reshape(-1, p2)
        columns, scale = np.linalg.qr(half.reshape(-1, width).T @ flat @ pinv(flat.T @ flat))
        core = (core @ scale.T).reshape(assets, p3, -1)

        projected = (half.reshape(-1, width) @ columns).reshape(assets, length, -1)
        grams = np.tensordot(seen.T, core @ core.transpose(0, 2, 1), 1)
        targets = (projected @ core.transpose(0, 2, 1)).sum(0)
        frames, scale = np.linalg.qr((pinv(grams) @ targets[:, :, None])[:, :, 0])
        core = scale @ core

        # The supervised core is the unsupervised one plus a rank-one correction (Sherman-Morrison).
        beta = np.linalg.lstsq(with_intercept(core), log_life, rcond=1e-10)[0]
        core, inverse = cores(projected, seen, frames)
        direction = inverse @ beta[1:].reshape(p3, -1)
        leverage = direction.reshape(assets, -1) @ beta[1:]
        residual = log_life - with_intercept(core) @ beta
        step = residual / np.maximum(alpha + (1 - alpha) * leverage, 1e-300)
        core = core + direction * ((1 - alpha) * step)[:, None, None]

        # The objective divided by alpha, which stays meaningful as alpha goes to 0.
        model = (seen[:, :, None] * frames) @ core
        objective = sum_of_squares - np.vdot(model, 2 * projected - model) + alpha * (1 - alpha) * step @ step
        if iteration > 1 and previous - objective < tolerance * previous:
            break
        previous = objective
    return Basis(rows, columns, frames), iteration


def predict_whole(basis: Basis, train: Streams, log_life: Array, test: Streams) -> Array:
    """The median lives by the paper's predictor: one regression on whole streams."""
    def features(streams: Streams) -> Array:
        return with_intercept(cores(project(streams, basis.rows, basis.columns), streams.seen, basis.frames)[0])
    return np.exp(features(test) @ np.linalg.lstsq(features(train), log_life, rcond=1e-10)[0])
