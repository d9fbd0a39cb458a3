# The array to build: the paper's seven microphones, limits, band and IDP, for real microphones.
filter: exact   # leaves the talker undistorted
min_wng_db: -3  # the floor with the least error as built, at the tolerances that the book assumes
capsules: [omni, cardioid]  # the two kinds that are easy to buy
