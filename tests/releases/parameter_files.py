"""Parameter files, in every mix of the ways in which people and programs write them."""

import json
from itertools import product

SETTINGS = [  # as it is written, and what it means
    ({"mics": "8", "aperture_m": "0.2"}, {"mics": 8, "aperture_m": 0.2}),
    ({"MICS": '"8"', "Aperture_M": "2e-1"}, {"mics": 8, "aperture_m": 0.2}),
    ({"seed": "010", "f_low_hz": "1e3"}, {"seed": 10, "f_low_hz": 1000}),
    ({"mics": "6.0", "min_wng_db": "−3"}, {"mics": 6, "min_wng_db": -3}),
    ({"pattern": "[0.5, 0.5]"}, {"pattern": (0.5, 0.5)}),
    ({"pattern": '"(.5 .5)"'}, {"pattern": (0.5, 0.5)}),
    ({"pattern": "cardioid-1"}, {"pattern": (0.5, 0.5)}),
    ({"capsules": "[1, 0.5]", "filter": '"Exact"'}, {"capsules": (0.5, 1), "filter": "exact"}),
    ({"capsules": "[omni, 'cardioid']"}, {"capsules": (0.5, 1)}),
    ({"capsules": "null", "seed": "3"}, {"seed": 3}),
    ({"reference_m": "~", "truncation": "None", "seed": "+3"}, {"seed": 3}),
]
LISTS = [  # how an entry is written, what stands between two, and what stands round them all
    ("{}: {}", "\n", "{}\n"),
    ("{}:\t{}  # a remark", "\n\n", "# My array: 60° wide\n{}"),
    ("'{}' : {}", "\n", "---\n{}\n...\n"),
    ("{}:\n  {}", "\n", "{}\n"),
    ("  {}: {}", "\n", "parameters:\n{}\n"),
    ("\t{}: {}", "\n", "title: Bar 2\nparameters:\n{}\nnotes:\n  - built in May\n"),
    ("{}: {}", ", ", "{{{}}}"),
    ('"{}": {}', ", ", "{{{}}}"),
    ('"{}":{}', ",", "{{{}}}"),
    ('\t"{}": {}', ",\n", "{{\n{}\n}}\n"),
    ('"{}"\n: {}', ",\n", "{{\n{}\n}}\n"),
    ('  "{}": {}', ",\n", "{{\n{},\n}}\n"),
    ('  "{}": {}', ",\n", "{{\n  # a remark\n{}\n}}\n"),
    ('"{}": {}', ", ", '{{"parameters": {{{}}}}}'),
    ('"{}": {}', ", ", '{{"Parameters": {{{}}}}}'),
]
BESIDE = [  # what a summary holds beside its parameters
    {"overall_error_db": -7.9, "array": {"reference_m": 0.075}, "files": ["array.csv"]},
    {"filter": "own", "own_filter": "mine", "reading": "average = db", "versions": {}},
    {"overall_error_db": float("nan"), "capsule_table": "C:\\Ünï\\🎤 // 2.csv"},
]


def sample():
    """About 200 files, each with the parameters that it sets."""
    files = []
    for (written, meant), (entry, between, frame) in product(SETTINGS, LISTS):
        entries = [entry.format(name, value) for name, value in written.items()]
        files.append((frame.format(between.join(entries)), meant))
    for (_, meant), beside, indent in product(SETTINGS[::2], BESIDE, [None, 2]):
        files.append((json.dumps(beside | {"parameters": meant}, indent=indent), meant))
    return files
