"""An output that only a run can give."""

from IPython.display import display

from lsa.digest import DIGEST


def live(plain: str, html: str, digests: str = "") -> None:
    """Show HTML that needs this run's files or sound. The committed notebooks keep only `plain`."""
    data = {"text/plain": plain, "text/html": html} | ({DIGEST: digests} if digests else {})
    display(data, metadata={"lsa": {"live": True}}, raw=True)
