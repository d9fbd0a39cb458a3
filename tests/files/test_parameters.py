"""Parameter files, as people save them."""

import pytest

import lsa


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "# 60° wide\r\nF_LOW_HZ: 1e3\r\n\r\nseed:\t010\r\npattern:\r\n  - .5\r\n  - 5e-1\r\n",
        '{"f_low_hz": 1e3, "seed": 10, "pattern": [0.5, 0.5], "capsules": null}',
    ],
)
def test_files_as_people_save_them(tmp_path, encoding, text):
    (tmp_path / "p").write_bytes(text.encode(encoding))
    expected = lsa.Parameters(f_low_hz=1000, seed=10, pattern=[0.5, 0.5])
    assert lsa.load_parameters(tmp_path / "p") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mics: 7\nMics: 8", "'mics' is given twice"),
        ('{"mics": 7, "mics": 8}', "'mics' is given twice"),
        ("mics: [7", "not valid YAML"),
        ("mics = 7", "name: value"),
        ('// Mine\n{"mics": 7}', "Line 1 has a comment that starts with //"),
        ('{\n// Mine\n"mics": 7}', "Line 2 has a comment"),
        ('{"seed": 1, /* Mine */ "mics": 7}', "Line 1 has a comment"),
        ('{"seed": 1,\n"mics": 7 // seven\n}', "Line 2 has a comment"),
        ("mics: 7 // seven", "Line 1 has a comment"),
        ("# a // b\nmic: 7", "Did you mean mics"),
        ("array_file: mine.csv", "works only with make figures.* lsa reproduce mine.csv"),
        ("array:\n  mics: 7", "Line 2 is nested"),
        ("pattern: &a [*a]", "nested"),
        ("pattern: " + "[\n" * 1000, "nested"),
        ("f_low_hz: .nan", "f_low_hz is '.nan'"),
        ("# " + "x" * 2**20, "1 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "p.yml").write_text(text)
    with pytest.raises(lsa.InputError, match=message):
        lsa.load_parameters(tmp_path / "p.yml")


@pytest.mark.parametrize(
    "text",
    [
        "mics: 6\nparameters:\n  seed: 3\n",
        "parameters:\n  seed: 3\n  mics: 7\nMics: 6\nsearch:\n  notes: none\n",
        '{"filter": "own", "parameters": {"seed": 3, "mics": 7}, "versions": {}, "mics": 6}',
    ],
)
def test_a_parameter_beside_a_block_of_them_overrides_it(tmp_path, text):
    (tmp_path / "p").write_text(text)
    assert lsa.load_parameters(tmp_path / "p") == lsa.Parameters(mics=6, seed=3)
