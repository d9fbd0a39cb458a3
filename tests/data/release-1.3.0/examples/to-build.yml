# The design to build: the paper's seven microphones, limits, band and target, for real capsules.
filter: exact   # leaves the talker undistorted
min_wng_db: -3  # the floor with the least error as built, at the tolerances that the book assumes
capsules: [0, 0.25, 0.37, 0.5, 0.7, 1]  # the kinds that are on sale
