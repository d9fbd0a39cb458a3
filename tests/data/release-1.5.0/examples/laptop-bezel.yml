# A short strip above a laptop's screen, for wideband speech from someone in front of it.
mics: 6                  # the fewest that a second-order pattern needs with the paper's filter
min_spacing_m: 0.01      # small MEMS microphones
aperture_m: 0.08
f_high_hz: 7000
steer_min_deg: 30        # the talker is never far from broadside
steer_max_deg: 150
look_deg: 90
sample_rate_hz: 16000    # for the exported filters
taps: 512
repeats: 2               # few seeds in the studies over seeds, for a quick build
