"""What an engineer would write instead of using GridCV: scikit-learn's extra trees on window features, untuned."""
import numpy as np
from sklearn.ensemble import ExtraTreesRegressor

from .arrays import Array, Tables


def training_cuts(stream: Array) -> list[Array]:
    """The stream as it was at up to a hundred ages."""
    return [stream[:age] for age in np.unique(np.linspace(1, len(stream), 100).astype(int))]


def window_features(streams: Tables, window: int) -> Array:
    """The age, the last reading, the recent level and slope, and the change since the start."""
    def row(stream: Array) -> Array:
        recent = stream[-window:]
        half = max(1, min(window, len(stream)) // 2)
        level = np.nanmean(recent, 0)
        slope = np.nanmean(recent[-half:], 0) - np.nanmean(recent[:half], 0)
        return np.r_[len(stream), stream[-1], level, slope, level - np.nanmean(stream[:window], 0)]
    return np.nan_to_num(np.array([row(stream) for stream in streams]))


class Trees:
    def __init__(self, streams: Tables, lives: Array, failed: Array, seed: int = 0) -> None:
        self.seed = seed
        self.window = max(2, int(np.median([len(stream) for stream in streams]) / 10))
        cuts = [(cut, life - len(cut), fails) for stream, life, fails in zip(streams, lives, failed)
                for cut in training_cuts(stream)]
        self.rows = window_features([cut[0] for cut in cuts], self.window)
        self.left = np.array([cut[1] for cut in cuts])
        self.failed = np.array([cut[2] for cut in cuts], bool)

    def learn(self, known: Array, target: Array, streams: Tables) -> Array:
        forest = ExtraTreesRegressor(100, min_samples_leaf=3, max_features=0.33, random_state=self.seed, n_jobs=-1)
        return forest.fit(self.rows[known], target[known]).predict(window_features(streams, self.window))

    def remaining(self, streams: Tables) -> Array:
        return self.learn(self.failed, self.left, streams)

    def fails_within(self, streams: Tables, time: float) -> Array:
        """Trained for this one horizon, on the rows whose answer is known."""
        return self.learn(self.failed | (self.left >= time), self.failed & (self.left <= time), streams)
