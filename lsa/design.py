"""A design: which filter an array is given, and which microphones it hears with."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsa.array import Array, Complexes, Floats, check_phase
from lsa.capsules import Capsules, check_band, with_capsules
from lsa.errors import InputError, quote
from lsa.exact import check_floor, exact_filter
from lsa.jacobi_anger import minimum_norm_filter
from lsa.parameters import Parameters
from lsa.quiet import capsule_noise, quiet_filter, quiet_weights

Filter = Callable[[Array, Parameters, Floats, Floats], ArrayLike]
OWN = "own"


class Design:
    """An array, its parameters, its filter and its microphones.

    `lsa.Evaluation` and `lsa.FirFilters` are designs, and describe these attributes. A filter of
    the package is always named in ``params.filter``, however it was asked for. `filter_name` says
    whether that is the filter in use.
    """

    array: Array
    params: Parameters
    filter: Filter | None
    measured: Capsules | None

    def _settle(self, filter: Filter | str | None, measured: Capsules | None) -> None:
        """Set the filter and the microphones of a new design. Only its constructor calls this."""
        params = self.params
        if filter is not None:
            params, filter = parameters_and_filter(params, filter, measured)
        for name, value in ("params", params), ("filter", filter), ("measured", measured):
            object.__setattr__(self, name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickle. Earlier releases kept a filter of the package as its function, or kept none."""
        vars(self).update(state)
        self._settle(state.get("filter", design_filters), self.measured)

    @property
    def microphones(self) -> Array:
        """The array as it hears: by the measured responses if there are any, or else by (1)."""
        return with_capsules(self.array, self.measured)

    @property
    def filter_name(self) -> str:
        """``params.filter`` if that is the filter in use, or else "own"."""
        return self.params.filter if self.filter in (None, design_filters) else OWN

    def weights(self, f: Floats, steering: Floats) -> Complexes:
        """The filter at F frequencies in Hz and S steering directions in degrees, as (F, S, M)."""
        array = referenced(self.array, self.params)
        if self.filter is None or self.filter is design_filters:
            return design_filters(with_capsules(array, self.measured), self.params, f, steering)
        return _own_weights(self.filter, array, self.params, f, steering)

    def check(self, f: Floats, steering: ArrayLike) -> None:
        """Refuse, or warn once of, what this design cannot do on a whole grid."""
        array, params = self.microphones, self.params
        check_phase(f.max(), abs(array.offsets_m).max(), params.speed_of_sound)
        name = self.filter_name
        if name == "jacobi-anger" and self.measured:
            raise InputError(
                "Filter (23) is made for ideal microphones, and cannot be fitted to measured ones. "
                "Set filter to exact or quiet."
            )
        if name == "quiet":
            check_floor(array, params, f, steering, capsule_noise(array, params, f))
        elif name == "exact" and self.measured:
            check_floor(array, params, f, steering, np.ones((1, 1)))
        if self.measured:
            check_band(self.measured, f)


@dataclass(frozen=True)
class Plan(Design):
    """A design that has not been measured yet."""

    array: Array
    params: Parameters
    filter: Filter | None
    measured: Capsules | None


def parameters_and_filter(
    params: Parameters | None, filter: Filter | str | None, measured: Capsules | None
) -> tuple[Parameters, Filter]:
    """The parameters and the filter's function that a caller's three arguments ask for.

    A function of the package counts as its name. With measured microphones it does not, because a
    named filter is fitted to them, and a function is not told of them.
    """
    if not isinstance(measured, Capsules | None):
        raise InputError(f"measured is {quote(measured)}. Give the result of lsa.load_capsules.")
    params = params or (Parameters(filter="exact") if measured else Parameters())
    if not measured:
        filter = next((name for name, known in _named().items() if known is filter), filter)
    if isinstance(filter, str):
        return params.replace(filter=filter), design_filters
    return params, filter or design_filters


def referenced(array: Array, params: Parameters) -> Array:
    """Return the array with the phase reference in force: ``params.reference_m`` if it is set."""
    if params.reference_m in (None, array.reference_m):
        return array
    return replace(array, reference_m=params.reference_m)


def design_filters(
    array: Array, params: Parameters, frequencies_hz: ArrayLike, steering_deg: ArrayLike
) -> Complexes:
    """Return the filters that ``params.filter`` names, shape (F, S, M)."""
    named = _named() | {"quiet": quiet_weights}  # `Design.check` tests its floor, on the whole grid
    return named[params.filter](referenced(array, params), params, frequencies_hz, steering_deg)


def _named() -> dict[str, Callable[..., Complexes]]:
    """The package's filters, by the names that ``params.filter`` takes."""
    return {"jacobi-anger": minimum_norm_filter, "exact": exact_filter, "quiet": quiet_filter}


def _own_weights(
    design: Filter, array: Array, params: Parameters, f: Floats, steering: Floats
) -> Complexes:
    """Call a user's filter, and refuse what it may wrongly return."""
    shape = len(f), len(steering), len(array)
    try:
        filters = np.asarray(design(array, params, f.copy(), steering.copy()), dtype=complex)
    except Exception as error:
        usage = "It is called with (array, params, frequencies_hz, steering_deg)."
        raise InputError(f"The filter raised {error!r}. {usage}") from error
    if filters.shape != shape:
        raise InputError(
            f"The filter returned shape {filters.shape}. Return weights of shape (frequencies, "
            f"steering angles, microphones), here {shape}."
        )
    if not np.isfinite(filters).all():
        i, j, _ = np.argwhere(~np.isfinite(filters))[0]
        raise InputError(f"The filter is not finite at {f[i]:g} Hz and {steering[j]:g}°. Mend it.")
    return filters
