"""The code of ``make bench``. It measures, and asserts no timing."""
