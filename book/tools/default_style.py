"""Each kernel of the build and of the guard runs this first, to ignore the user's matplotlibrc."""

__import__("matplotlib").rcdefaults()  # leaves no name behind in the notebook
