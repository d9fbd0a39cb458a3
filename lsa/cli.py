"""The ``lsa`` command."""

import argparse
import atexit
import gc
import os
import re
import sys
import warnings
from collections.abc import Sequence
from os.path import expanduser
from pathlib import Path
from typing import Any, NoReturn

from lsa import __version__, results
from lsa.array import Array
from lsa.capsules import Capsules
from lsa.errors import InputError, plain_warnings, tell, warn
from lsa.evaluation import evaluate
from lsa.files.arrays import check_array, read_array
from lsa.files.output import check_folder, check_not_replaced, exit_when_killed, leftovers
from lsa.files.parameters import read_settings, summary_entry
from lsa.files.summary import Summary
from lsa.files.text import unique_keys
from lsa.hardware.audio import open_recording
from lsa.hardware.fir import design_fir
from lsa.hardware.measured_table import load_capsules
from lsa.hardware.recordings import recording_parameters
from lsa.hardware.results import save_beam
from lsa.metrics import db
from lsa.parameters import Parameters, describe_parameters, stated, under_reading
from lsa.search.progress import SearchInterrupted
from lsa.search.seeds import contenders, search_all

_COMMANDS = {
    "reproduce": "compare LSA-I, or your ARRAY, with LSA-II, and write Figs. 1-5 and the claims",
    "optimize": "search for an array, and write it as JSON, CSV and XML",
    "evaluate": "write the metrics and figures of an array",
    "export": "write FIR filters that steer an array to look_deg",
    "apply": "steer a recording to look_deg, by default with the exact filter and the whole band",
}
_FOR_AN_ARRAY = "evaluate", "export", "apply"
_APPLY_DEFAULTS = {
    "filter": "exact",
    "min_wng_db": "0; if quiet, -10",
    "f_high_hz": "half the rate",
    "sample_rate_hz": "as recorded",
}
_BEAM_FILES = "beam.wav", "summary.json", "steering.png", "steering.pdf", "steering.csv"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message.startswith("argument -p"):
            message += ", as in -p look_deg 90"
        raise InputError(f"{message}. See {self.prog} --help.")

    def _parse_optional(self, text: str) -> object:  # type: ignore[override]
        """Let values such as -1e1 and -0.2,1.2 through; argparse takes them for options."""
        return None if re.match(r"-[\d.]", text) else super()._parse_optional(text)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="lsa", description="Design linear superarrays (arXiv:2510.26822).")
    parser.add_argument("--version", action="version", version=str(__version__))
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in _COMMANDS.items():
        own = _APPLY_DEFAULTS if name == "apply" else {}
        listing = [f"  {n:15} {own.get(n, d):22} {text}" for n, d, text, _ in describe_parameters()]
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            epilog="\n".join(["parameters and their defaults:", *listing]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        measured = argparse.SUPPRESS  # a search takes it only to say that it cannot
        if name in _FOR_AN_ARRAY:
            command.add_argument("array", metavar="ARRAY", help="a JSON, CSV or Acoular XML file")
            measured = (
                "design for the microphones in this CSV table, by default with the exact filter"
            )
        if name == "reproduce":
            instead = "an array's file, to put in LSA-I's place; then no search runs"
            command.add_argument("array", nargs="?", metavar="ARRAY", help=instead)
        command.add_argument("--measured", type=expanduser, metavar="TABLE", help=measured)
        if name == "apply":
            command.add_argument(
                "recordings",
                nargs="+",
                metavar="RECORDING",
                help="one multichannel WAV or FLAC, or a mono file for each microphone",
            )
            command.add_argument(
                "--channels",
                metavar="LIST",
                help="the channel of each microphone, counted from 1, as in 2-5 or 4,3,2,1",
            )
        command.add_argument(
            "--out", type=expanduser, required=True, metavar="DIR", help="folder for the results"
        )
        command.add_argument(
            "-f",
            dest="files",
            action="append",
            default=[],
            metavar="FILE",
            help="read parameters from a YAML file or an earlier summary.json",
        )
        command.add_argument(
            "-p",
            dest="changes",
            action="append",
            default=[],
            nargs=2,
            metavar=("NAME", "VALUE"),
            help="set one parameter; this overrides -f",
        )
    return parser


def _run(args: argparse.Namespace) -> None:
    settings = stated(read_settings(*args.files) | unique_keys(args.changes))
    check_folder(args.out)
    if measured := _measured(args):
        settings.setdefault("filter", "exact")
    if args.command == "apply":
        summary = _apply(args, settings, measured)
    elif args.command in _FOR_AN_ARRAY:
        summary = _evaluate_or_export(args, Parameters().replace(**settings), measured)
    elif getattr(args, "array", None) is None:
        summary = _search(args, settings)
    else:
        summary = _reproduce(args, Parameters().replace(**settings))
    if args.command == "reproduce":
        _say(summary["claims_apply_to"])
        for claim in summary["claims"]:
            _say(f"  {claim['verdict']:14} {claim['statement']} ({claim['measured']})")
    params = Parameters(**summary["parameters"])
    scope = "overall" if "overall_error_db" in summary else "band"
    _say(f"{scope.title()} error: {summary[f'{scope}_error_db']:.2f} dB{under_reading(params)}")
    gain = _span(summary["gain_range_db"])
    _say(f"Lowest WNG: {summary['lowest_wng_db']:z.1f} dB. Talker's gain: {gain}.")
    if params.filter == "quiet":
        noisy_db = summary["lowest_noisy_wng_db"]
        _say(f"Lowest WNG that counts the microphones' self-noise: {noisy_db:z.1f} dB.")
    if moved := summary.get("mismatch_range_db"):
        _say(f"That is for perfect microphones. Ordinary mismatch can move it by {_span(moved)}.")
    _say(f"Results for the {params.filter} filter are in {args.out}")
    arrays = [args.array] if getattr(args, "array", None) else []
    if remark := leftovers(args.out, summary["files"], arrays):
        _say(remark)


def _measured(args: argparse.Namespace) -> Capsules | None:
    if args.measured is None:
        for path in args.files if args.command in _FOR_AN_ARRAY else []:
            if table := summary_entry(path, "capsule_table"):
                warn(f"{path} is of a run with --measured {table}. Give that too, to repeat it.")
        return None
    if args.command not in _FOR_AN_ARRAY:
        raise InputError(
            "A search cannot use measured microphones, nor can lsa reproduce. Search with "
            "-p capsules for their kinds, then give --measured to lsa evaluate, export or apply."
        )
    return load_capsules(args.measured)


def _say(*lines: str) -> None:
    tell("\n".join(lines), sys.stdout)


def _say_sensitivity(array: Array, measured: Capsules | None) -> None:
    if levels_db := array.sensitivity_db:
        raised = ", ".join(f"{max(levels_db) - level:.3g}" for level in levels_db)
        _say(f"To match the most sensitive, the microphones are raised by {raised} dB.")
        if measured:
            _say("That follows the array file. The table's own levels at 1 kHz are not used.")
    elif measured:
        levels = -db(measured.sensitivities(array.directivities) ** 2)
        raised = ", ".join(f"{level:z.1f}" for level in levels)
        _say(f"By the table's levels at 1 kHz, the microphones are raised by {raised} dB.")
    elif len(set(array.directivities)) > 1:
        _say(
            "These different microphones are taken as equally sensitive from the front. If they "
            "are not, give each one's sensitivity_db in the array file."
        )


def _span(range_db: list[float]) -> str:
    return f"{range_db[0]:+z.1f} to {range_db[1]:+z.1f} dB"


def _search(args: argparse.Namespace, settings: dict[str, Any]) -> Summary:
    """Search, and save the results. If that fails, the error carries the array."""
    params = Parameters().replace(**settings)
    for path in args.files:
        if summary_entry(path, "own_cost"):
            warn(f"{path} is of a search with its own cost. This one minimises the overall error.")
    just_one = args.command == "optimize" or "seed" in settings
    found = search_all(contenders(params, just_one), progress=sys.stderr.isatty())
    try:
        if args.command == "optimize":
            return results.save_search(found[0], args.out)
        return results.save_reproduction(found, args.out)
    except KeyboardInterrupt:
        raise SearchInterrupted(found[0]) from None
    except (InputError, OSError) as error:
        raise InputError(f"{_cause(error)} {results.copy_out(found[0].array)}") from None


def _reproduce(args: argparse.Namespace, params: Parameters) -> Summary:
    array, notes = read_array(args.array)
    _say(*notes)
    check_array(array, params)
    design = evaluate(array, params)
    _say(
        f"Its phase reference is at {design.array.reference_m:g} m. LSA-II has "
        f"{params.mics} microphones, {params.min_spacing_m:g} m apart (mics, min_spacing_m)."
    )
    return results.save_reproduction(design, args.out)


def _evaluate_or_export(
    args: argparse.Namespace, params: Parameters, measured: Capsules | None
) -> Summary:
    array, notes = read_array(args.array)
    _say(*notes)
    if args.command == "evaluate":
        check_array(array, params)
        return results.save_evaluation(evaluate(array, params, measured=measured), args.out)
    _say_sensitivity(array, measured)
    check_array(array, params, params.look_deg)
    summary = results.save_fir(design_fir(array, params, measured=measured), args.out)
    _say(
        f"{params.taps} taps at {params.sample_rate_hz} Hz, steered to {params.look_deg:g} "
        f"degrees. The delay is {summary['delay_samples']} samples, and the {len(array)} "
        "channels are in the array file's order."
    )
    return summary


def _apply(
    args: argparse.Namespace, settings: dict[str, Any], measured: Capsules | None
) -> Summary:
    if Path(args.array).suffix.lower() in (".wav", ".flac"):
        raise InputError(f"{args.array} is a recording. Give the array's file first.")
    array, notes = read_array(args.array)
    _say(*notes)
    _say_sensitivity(array, measured)
    others = [] if Path(args.out, "beam.wav").exists() else args.files  # its own summary may go
    check_not_replaced([args.array, *args.recordings, *others], args.out, _BEAM_FILES)
    with open_recording(args.recordings, len(array), args.channels) as recording:
        _say(recording.describe())
        params = recording_parameters(array, recording.rate_hz, settings)
        if str(settings.get("sample_rate_hz", recording.rate_hz)) != str(recording.rate_hz):
            _say("The recording's rate is used, whatever sample_rate_hz says.")
        check_array(array, params, params.look_deg)
        fir = design_fir(array, params, measured=measured)
        summary = save_beam(fir, recording, args.out, progress=sys.stderr.isatty())
    low, high = summary["passband_hz"]
    _say(f"Steered to {params.look_deg:g} degrees, from {low:g} to {high:g} Hz.")
    if (angle := summary["strongest_deg"]) is not None:
        match, chance = summary["strongest_match"], 1 / len(array)
        figure = "; see steering.png" if "steering.png" in summary["files"] else ""
        _say(
            f"The recording best matches a source at {angle:g} degrees{figure}. The match is "
            f"{match:.2f}, where one talker with no echo gives 1, and self-noise {chance:.2f}."
        )
        if match < (1 + chance) / 2:
            _say("That is weak. Unless echo or noise explains it, check the channels and the unit.")
    return summary


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Return 0, or 2 for bad input, or 130 after Ctrl-C."""
    atexit.register(gc.freeze)  # spares Python a last walk through all of numba's objects
    if argv is None:  # it is a process of its own
        exit_when_killed()
        os.environ.pop("MPLBACKEND", None)  # we need none, and a notebook's may not be installed
    try:
        args = _parser().parse_args(argv)
        with warnings.catch_warnings():
            plain_warnings()
            _run(args)
    except (InputError, OSError) as error:
        return _stop(2, _cause(error))
    except SearchInterrupted as stop:
        return _stop(130, results.save_interrupted(stop.result, args.out))
    except KeyboardInterrupt:
        return _stop(130, "Interrupted. Earlier results are whole.")
    return 0


def _cause(error: InputError | OSError) -> str:
    if isinstance(error, OSError):
        return f"The results cannot be written ({error.strerror}). Choose another --out."
    return str(error)


def _stop(status: int, message: str) -> int:
    tell(f"lsa: {message}", sys.stderr)
    return status
