"""Tables of measured capsules, and the filters for capsules that are not ideal."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import lsa
from lsa.exact import constrained_filter, problem_terms
from lsa.notebook.capsules import read_capsules
from lsa.tolerances import capsule_noise, quiet_filter

HEADER = "frequency_hz,angle_deg,omni_db,omni_deg,0.5_db,0.5_deg\n"
ROWS = [f"{hz},{at},-6.5,90,{-at / 100},0\n" for hz in (500, 1000) for at in range(0, 360, 30)]
TABLE = HEADER + "".join(ROWS)
STOCK = lsa.Array(0.02 * np.arange(7), [0.7, 1, 1, 0.5, 0.5, 0.7, 0.7])


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "mine.csv").write_text(text, encoding=encoding)
    return read_capsules(tmp_path / "mine.csv")


def test_the_books_table_holds_the_four_kinds():
    f, angles, responses = read_capsules()
    assert_allclose(f, lsa.Parameters().frequencies_hz)
    assert list(responses) == [1, 0.5, 0.33, 0]
    for a, response in responses.items():
        ideal = a + (1 - a) * np.cos(np.radians(angles))
        assert lsa.db(np.mean(abs(response[f < 2000] - ideal) ** 2)) < -17


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE, "utf-8-sig"),
        ("A title\n\n" + HEADER.upper() + "".join(ROWS[::-1]), "utf-16"),
        (TABLE.replace(",", ";").replace(".", ","), "cp1252"),
        ("# " + TABLE.replace(",", " "), "utf-8"),
        (TABLE.replace(",330,", ",-30,"), "utf-8"),
    ],
)
def test_a_table_reads_however_it_was_saved(tmp_path, text, encoding):
    f, angles, responses = read(tmp_path, text, encoding)
    assert f.tolist() == [500, 1000] and angles.tolist() == list(range(0, 360, 30))
    assert_allclose(responses[1], 1j * 10 ** (-6.5 / 20))
    assert_allclose(responses[0.5], [10 ** (-angles / 2000)] * 2)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("".join(ROWS), "no header"),
        (TABLE.replace("omni_deg", "omni_rad"), "a level and a phase"),
        (TABLE.replace("omni", "cardioid"), "given twice"),
        (TABLE.replace("omni", "omnni"), "Did you mean omni"),
        (TABLE.replace("-6.5", "", 1), "omni_db on line 2"),
        (TABLE.replace("-6.5", "9999", 1), "omni_db on line 2"),
        (TABLE.replace("500,", "0,"), "frequency_hz on line 2"),
        (TABLE + "500,0\n", "Line 26 has 2 cells"),
        (TABLE.replace(",30,", ",35,"), "evenly round the circle"),
        (HEADER + "".join(ROWS[1:]), "0 rows for 500 Hz and 0°"),
        (TABLE + ROWS[0].replace(",0,", ",360,", 1), "exactly one row"),
    ],
)
def test_a_bad_table_is_refused_by_name(tmp_path, text, complaint):
    with pytest.raises(lsa.InputError, match=f"mine.csv: .*{complaint}"):
        read(tmp_path, text)


def by_solver(gamma, d, p, noise, most_hiss):
    """The least cost under (3) and a limit on the hiss, by a general solver."""

    def cost(w):
        h = w.view(complex)
        return (np.vdot(h, gamma @ h) - 2 * np.vdot(h, p)).real

    rules = [
        {"type": "eq", "fun": lambda w: np.array([np.vdot(w.view(complex), d) - 1]).view(float)},
        {"type": "ineq", "fun": lambda w: most_hiss - noise @ abs(w.view(complex)) ** 2},
    ]
    start = np.zeros(2 * len(d))
    return minimize(cost, start, constraints=rules, tol=1e-13, jac="3-point").x.view(complex)


@pytest.mark.parametrize("floor_db", [-20, 6])
def test_a_complex_covariance_gives_what_a_general_solver_finds(rng, floor_db):
    waves = rng.standard_normal((8, 4, 2)) @ [1, 1j]
    gamma, d, p = waves.T @ waves.conj() / 8, 1.5 * waves[0], rng.standard_normal(8) @ waves
    h = constrained_filter(gamma[None], d[None, None], p[None, None], floor_db)[0, 0]
    assert_allclose(h, by_solver(gamma, d, p, np.ones(4), 10 ** (-floor_db / 10)), atol=1e-5)


def test_the_quiet_filter_is_the_best_that_keeps_its_floor():
    params = lsa.Parameters(min_wng_db=-10)
    noise = capsule_noise(STOCK, params, 400)[0]
    h = quiet_filter(STOCK, params, 400, 60)[0, 0]
    terms = (term.squeeze() for term in problem_terms(STOCK, params, 400, 60))
    assert noise @ abs(h) ** 2 == pytest.approx(10)
    assert_allclose(h, by_solver(*terms, noise, 10), atol=1e-4)


def test_a_figure_of_eight_hisses_as_an_equalised_pair_of_omnis_does():
    pair = lsa.Array([0, 0.02], [1, 0])
    talker = abs(np.exp(2j * np.pi * 200 * 0.01 / 340) - 1) ** 2
    assert_allclose(capsule_noise(pair, lsa.Parameters(), 200), [[1, 2 / talker]], rtol=1e-3)
