"""An empirical null (Efron 2004): the centre and spread of the proteins that do not change, here the background.

It is one part of a mixture. Two more parts, of proteins that fall and that rise, keep real changes from widening it.
"""

import logging
from typing import NamedTuple

import numpy as np
import scipy

from lfqlab.stats.comparison import t_p
from lfqlab.tables.columns import Floats

log = logging.getLogger(__name__)

FEWEST = 20  # proteins; with fewer, the theoretical null is kept
MOST = 3000  # proteins in the fit, evenly spread by effect
DECIMALS = 5  # effects that agree this far are tied, so that a machine's rounding does not choose those proteins
STARTS = (0.15, 0.5, 0.85)  # quantiles of the effects at which the background is sought
SIDES = np.array([-1.0, 1.0])

# What keeps the parts apart. Changes and spreads are in log2.
SMALLEST_CHANGE = 0.2  # the mean of a changed part lies at least this far from the background
CHANGE_SPREAD = 0.5  # and its spread is at most this share of that distance
CHANGE_DF = 4.0  # with heavy tails, for the few very large changes
WIDEST = 0.3  # the background's own spread
MOST_INFLATION = 2.0
PRIOR_PROTEINS = 20.0  # imagined unchanged ones, at most a tenth of the real ones, so that doubt favours no change

# A wide background looks just like many small changes. It is believed only if the changed proteins stand clear of it.
CLEAR_OVERLAP = 0.15
NARROW = 0.1  # what is believed otherwise, or half a typical standard error if that is more
NOTABLE = 0.25  # of a typical variance: disbelieving less than this is not worth a warning
RIVAL = 0.7  # a changed part this large beside the background might be the unchanged proteins itself


class Estimates(NamedTuple):
    """One value a protein."""

    effect: Floats
    variance: Floats
    df: Floats
    typical: Floats  # the variance that is usual for proteins like this one


class Background(NamedTuple):
    centre: float
    spread: float  # a standard deviation that every protein has, beyond its own error
    inflation: float  # and this many times its typical variance
    membership: Floats  # each protein's probability of belonging
    doubtful: bool = False  # another group of proteins might as well be the unchanged ones
    narrowed: bool = False  # the fitted spread was wider than could be believed

    def extra_variance(self, estimates: Estimates) -> Floats:
        return self.spread**2 + self.inflation * estimates.typical

    def z_scores(self, estimates: Estimates) -> Floats:
        error = np.sqrt(estimates.variance + self.extra_variance(estimates))
        return normal_deviates((estimates.effect - self.centre) / error, estimates.df)


def normal_deviates(t: Floats, df: Floats) -> Floats:
    """With the same tail probability as the t-statistics."""
    return np.sign(t) * -scipy.special.ndtri((t_p(t, df) / 2).clip(min=1e-300))


def theoretical(estimates: Estimates) -> Background:
    """No shift and no spread. A protein belongs if its own test does not say otherwise."""
    p = t_p(estimates.effect / np.sqrt(estimates.variance), estimates.df)
    return Background(0.0, 0.0, 0.0, (p > 0.05).astype(float))


def fit_background(estimates: Estimates, anchored: bool = False, varied: bool = False) -> Background:
    """`anchored` holds the centre at zero. `varied` says that the replicates differ as biological ones do."""
    if len(estimates.effect) < FEWEST:
        return theoretical(estimates)
    mixture = _best_mixture(estimates, anchored)
    shapeless = mixture.shares[0] < 0.5 and mixture.extra >= 0.99 * WIDEST**2
    if shapeless and not anchored:  # no peak marks the unchanged proteins, so the normalisation's zero stands
        mixture = _best_mixture(estimates, anchored=True)
    rivalled = mixture.shares[1:].max() >= RIVAL * mixture.shares[0]
    fitted = Background(
        centre=mixture.centre,
        spread=float(np.sqrt(mixture.extra)),
        inflation=mixture.inflation,
        membership=_Parts(mixture, estimates, _Tails(estimates)).membership()[0],
        doubtful=bool(shapeless or rivalled) and not anchored,
    )
    return _believed(fitted, estimates, varied)


def _believed(fitted: Background, estimates: Estimates, varied: bool) -> Background:
    changed, usual = 1 - fitted.membership, np.median(estimates.variance)
    if changed.sum() >= 1 and changed @ fitted.membership <= CLEAR_OVERLAP * min(
        changed.sum(), fitted.membership.sum()
    ):
        return fitted
    if varied:  # such replicates already hold the errors that mere injections leave out
        believed = fitted._replace(spread=0.0, inflation=0.0)
    else:
        believed = fitted._replace(spread=min(fitted.spread, max(NARROW, np.sqrt(usual) / 2)))
    dropped = np.median(fitted.extra_variance(estimates) - believed.extra_variance(estimates))
    return believed._replace(narrowed=bool(dropped > NOTABLE * usual))


def warn_of_doubts(background: Background) -> None:
    if background.doubtful:
        log.warning(
            "so many proteins change that the data cannot say which are the unchanged ones, and every fold change may "
            "be off by the same amount; name reference proteins with --reference, or give --normalise none if the runs "
            "are comparable as they are"
        )
    if background.narrowed:
        log.warning(
            "most proteins differ a little. That may be biology, or come of drift or unlike runs; the data cannot "
            "tell, so such differences are called. To call only larger ones, give --option min_fold=1.5"
        )


class _Mixture(NamedTuple):
    """The parts are, in order: the background, the proteins that fall, and those that rise."""

    centre: float
    extra: float  # the background's spread, squared
    inflation: float
    distances: Floats  # of the changed parts from the centre
    widths: Floats  # their spreads, as shares of those distances
    shares: Floats

    @classmethod
    def of(cls, x: Floats) -> "_Mixture":
        """From the optimiser's parameters, which are all of about unit size."""
        return cls(
            float(x[0]),
            float(x[1]) * WIDEST**2,
            float(x[2]),
            np.exp(x[3:5]),
            x[5:7],
            scipy.special.softmax([0, *x[7:9]]),
        )


class _Tails:
    """The parts' degrees of freedom and normalising constants, which no parameter changes."""

    def __init__(self, estimates: Estimates) -> None:
        self.df = np.vstack([estimates.df.clip(max=1000), np.full((2, len(estimates.df)), CHANGE_DF)])
        self.constant = (
            scipy.special.gammaln((self.df + 1) / 2) - scipy.special.gammaln(self.df / 2) - np.log(self.df) / 2
        )


class _Parts:
    """Each part's t distribution for each protein, as arrays of parts by proteins."""

    def __init__(self, mixture: _Mixture, estimates: Estimates, tails: _Tails) -> None:
        own = estimates.variance + mixture.extra + mixture.inflation * estimates.typical
        self.variance = own + np.append(0, mixture.distances * mixture.widths)[:, None] ** 2
        self.offset = estimates.effect - mixture.centre - np.append(0, SIDES * mixture.distances)[:, None]
        self.squares = self.offset**2 / self.variance
        kernel = np.exp(tails.constant - (tails.df + 1) / 2 * np.log(1 + self.squares / tails.df))
        self.density = mixture.shares[:, None] * kernel / np.sqrt(self.variance)

    def membership(self) -> Floats:
        return self.density / self.density.sum(axis=0)


def _loss(x: Floats, estimates: Estimates, tails: _Tails) -> tuple[float, Floats]:
    """The negative penalised log likelihood for each protein, and its gradient."""
    mixture, proteins = _Mixture.of(x), len(estimates.effect)
    parts, prior = _Parts(mixture, estimates, tails), min(PRIOR_PROTEINS, proteins / 10)
    membership, pull = parts.membership(), (tails.df + 1) / (tails.df + parts.squares)
    by_mean = (membership * pull * parts.offset / parts.variance).sum(axis=1)
    by_variance = membership * (pull * parts.squares - 1) / (2 * parts.variance)
    by_width = 2 * by_variance[1:].sum(axis=1) * mixture.distances**2 * mixture.widths
    gradient = [
        by_mean.sum(),
        by_variance.sum() * WIDEST**2,
        by_variance.sum(axis=0) @ estimates.typical,
        *(by_mean[1:] * SIDES * mixture.distances + by_width * mixture.widths),
        *by_width,
        *(membership.sum(axis=1) - (proteins + prior) * mixture.shares)[1:],
    ]
    likelihood = np.log(parts.density.sum(axis=0)).sum() + prior * np.log(mixture.shares[0])
    return -likelihood / proteins, -np.array(gradient) / proteins


def _fit_from(centre: float, estimates: Estimates, anchored: bool) -> tuple[float, _Mixture]:
    reach = np.abs(np.quantile(estimates.effect, [0.03, 0.97]) - centre).clip(min=1.5 * SMALLEST_CHANGE)
    start = [centre, 0, 0, *np.log(reach), 0.3, 0.3, -1.5, -1.5]
    bounds = [(0, 0) if anchored else (None, None), (0, 1), (0, MOST_INFLATION)]
    bounds += 2 * [(np.log(SMALLEST_CHANGE), 4)] + 2 * [(0, CHANGE_SPREAD)] + 2 * [(-10, 4)]
    fitted = scipy.optimize.minimize(
        _loss, start, (estimates, _Tails(estimates)), "L-BFGS-B", jac=True, bounds=bounds, options={"ftol": 1e-10}
    )
    return fitted.fun, _Mixture.of(fitted.x)


def _best_mixture(estimates: Estimates, anchored: bool) -> _Mixture:
    """The likeliest fit, unless another start finds a background elsewhere whose peak is taller."""
    order = np.argsort(estimates.effect.round(DECIMALS), kind="stable")
    rows = order[:: len(order) // MOST + 1]
    sample = Estimates(*(values[rows] for values in estimates))
    centres = [0.0] if anchored else np.quantile(sample.effect, STARTS)
    fits = [fit for _, fit in sorted((_fit_from(c, sample, anchored) for c in centres), key=lambda pair: pair[0])]

    def height(mixture: _Mixture) -> float:
        variance = sample.variance + mixture.extra + mixture.inflation * sample.typical
        return mixture.shares[0] * float(np.mean(variance**-0.5))

    elsewhere = [fit for fit in fits if abs(fit.centre - fits[0].centre) >= SMALLEST_CHANGE]
    return max([fits[0], *elsewhere], key=height)
