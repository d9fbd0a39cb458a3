"""Tables of capsules that follow equation (1), times any change."""

from pathlib import Path

import numpy as np

TONES = [200, 300, 450, 700, 1000, 1500, 2200, 3100, 4300, 6100, 8000]
KINDS = {"omni": 1, "cardioid": 0.5, "figure-8": 0}


def thin_bass(hz, theta, a):
    """Directional capsules fall off below 300 Hz."""
    return 1 if a == 1 else 1j * hz / (300 + 1j * hz)


def rows(change=lambda hz, theta, a: 1, angles=range(0, 360, 30), tones=TONES, kinds=KINDS):
    """The header and the rows. `change` gets the angle from the front in radians."""
    pairs = [f"{kind}_{unit}" for kind in kinds for unit in ("db", "deg")]
    table = [["frequency_hz", "angle_deg", *pairs]]
    for hz in tones:
        for degrees in angles:
            theta, row = np.radians(degrees), [hz, degrees]
            for a in kinds.values():
                z = complex(a + (1 - a) * np.cos(theta)) * change(hz, theta, a)
                row += [20 * np.log10(max(abs(z), 1e-9)), np.angle(z, deg=True)]
            table.append(row)
    return table


def text(table):
    return "".join(",".join(map(str, row)) + "\n" for row in table)


def written(folder, table):
    path = Path(folder, "mine.csv")
    path.write_text(text(table))
    return path
