# A bar under a meeting room's display, designed to be built.
mics: 10
min_spacing_m: 0.02
aperture_m: 0.30
f_low_hz: 150
steer_min_deg: 20        # everyone round the table
steer_max_deg: 160
pattern: hypercardioid-2 # the highest DF of its order, against reverberation
filter: exact            # leaves the talker undistorted
min_wng_db: -5           # tolerates unmatched microphones
capsules: [0, 0.5, 1]    # bidirectional, cardioid and omni only
repeats: 1               # one seed in the studies over seeds, for a quick build
