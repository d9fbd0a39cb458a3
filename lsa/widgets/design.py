"""Sliders that move microphones and change their directivities. They need a running kernel."""

import warnings
from html import escape

import ipywidgets

from lsa.array import Array
from lsa.errors import DesignWarning, InputError
from lsa.evaluation import evaluate
from lsa.parameters import Parameters
from lsa.widgets.explore import Panel, explorer, slider


def designer(array: Array, params: Parameters | None = None) -> ipywidgets.VBox:
    """Edit an array, and see it beside the one you started from.

    The widget's attribute ``array`` holds the latest valid array, ready for `lsa.save_array`.
    """
    settings = params or Parameters()
    original = evaluate(array, settings)
    steering = explorer({"Edited": original, "Original": original})
    status = ipywidgets.HTML()
    low, high = min(array.positions_m), max(array.positions_m)
    margin = max((high - low) / 4, 0.01)
    ends = round(1000 * (low - margin)), round(1000 * (high + margin))
    pairs = list(enumerate(zip(array.positions_m, array.directivities, strict=True), start=1))
    positions = [slider(f"x{m} (mm)", *ends, 0.5, 1000 * x, ".1f") for m, (x, _) in pairs]
    directivities = [slider(f"a{m}", 0, 1, 0.01, a, ".2f") for m, (_, a) in pairs]
    rows = [ipywidgets.HBox(pair) for pair in zip(positions, directivities, strict=True)]
    panel = Panel([*rows, status, steering])

    def update(_: object = None) -> None:
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", DesignWarning)
                edited = Array(
                    [x.value / 1000 for x in positions],
                    [a.value for a in directivities],
                    array.reference_m,
                )
                design = evaluate(edited, settings)
                steering.children[-1].load({"Edited": design, "Original": original})
        except InputError as error:
            status.value = escape(f"Not updated. {error}")
            return
        panel.array = design.array
        notes = " ".join(dict.fromkeys(str(warning.message) for warning in caught))
        status.value = escape(
            f"Overall error {design.overall_error_db:.2f} dB "
            f"(original {original.overall_error_db:.2f} dB). {notes}"
        )

    for control in *positions, *directivities:
        control.continuous_update = False  # one recomputation on release, not a queue of them
        control.observe(update, "value")
    update()
    return panel
