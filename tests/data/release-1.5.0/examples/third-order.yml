# A narrower beam. With the paper's filter, order 3 needs 2 x 3 + 2 = 8 microphones or more.
pattern: supercardioid-3
mics: 9
aperture_m: 0.20         # nine microphones 2 cm apart do not fit in the default 0.15 m
f_low_hz: 300            # each order costs WNG at the low end
f_high_hz: 4000
repeats: 2               # few seeds in the studies over seeds, for a quick build
