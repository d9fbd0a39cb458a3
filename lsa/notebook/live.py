"""The running kernel, and its outputs. In a script, their plain text goes to the terminal."""

import time
from typing import Any

import IPython.display

from lsa.plotting.digest import DIGEST

_PAUSE_S = 2  # for the rest of a Run All to reach the kernel


def display(data: dict[str, str], **options: Any) -> None:
    """Show one output, given as its content in each MIME type. The options are IPython's."""
    if IPython.get_ipython():
        IPython.display.display(data, **options)
    elif plain := data.get("text/plain", data.get("text/markdown")):
        print(plain)


def stop_run_all_at_an_error() -> None:
    """Keep the cells after a failed one from showing the results of an earlier run.

    The kernel drops only the cells that have reached it when one fails, and JupyterLab may still
    be sending the rest. ipykernel 7 ignores its own ``stop_on_error_timeout``, so we wait for them.
    """
    shell = IPython.get_ipython()
    if hasattr(shell, "kernel"):
        shell.events.register("post_run_cell", _pause_after_error)  # a second time adds nothing


def _pause_after_error(result: Any) -> None:
    error = result and (result.error_before_exec or result.error_in_exec)
    if isinstance(error, Exception):  # Ctrl-C is not one
        time.sleep(_PAUSE_S)


def live(plain: str, html: str, digests: str = "") -> None:
    """Show HTML that needs this run's files or sound. The committed notebooks keep only `plain`."""
    data = {"text/plain": plain, "text/html": html} | ({DIGEST: digests} if digests else {})
    display(data, metadata={"lsa": {"live": True}}, raw=True)
