// What an array puts out, in Web Audio. With no echo, a source at θ reaches the output through the
// beampattern B(f, θ), and the microphones' hiss through |h(f)|. So each sound needs one short
// filter, whatever the number of microphones.

export const RATE_HZ = 32000;
const TAPS = 1024;
const SOURCE_RMS = 0.03; // of full scale, at one omni
const HISS_RMS = 0.0022;
const MOST_GAIN = 4; // of a source, at any frequency: 12 dB
const CEILING = 0.5; // no sample is larger
const FADE_S = 0.06;
export const CHANGE_S = TAPS / RATE_HZ + FADE_S + 0.02;

const STEP_HZ = RATE_HZ / TAPS;
const [COSINES, SINES] = [Math.cos, Math.sin].map((wave) =>
  Float64Array.from({ length: TAPS }, (_, i) => wave((2 * Math.PI * i) / TAPS)),
);

// The frequencies at which the filters are designed. Nothing outside the band is played.
export const audibleFrequencies = (lowHz, highHz) =>
  Array.from({ length: TAPS / 2 - 1 }, (_, i) => (i + 1) * STEP_HZ).filter(
    (hz) => hz >= lowHz && hz <= highHz,
  );

// The complex gain of each source, and last of the hiss. `former` is a beamformer of maths.js, or
// null for one omni. A source whose angle is null is silent.
export function gainsOf(former, steering, angles) {
  const gains = angles.map((degrees) => {
    if (degrees === null) return [0, 0];
    return former ? former.response(steering, degrees) : [1, 0];
  });
  gains.push([former ? Math.sqrt(former.hiss(steering)) : 1, 0]);
  return gains.map((gain) => (gain.every(Number.isFinite) ? gain : [0, 0]));
}

// The inverse DFT, delayed by half its length, and tapered over the outer quarters.
function impulseResponse(frequencies, gains) {
  const taps = new Float64Array(TAPS);
  frequencies.forEach((hz, f) => {
    const [bin, [re, im]] = [Math.round(hz / STEP_HZ), gains[f]];
    for (let i = 0; i < TAPS; i++) {
      const turn = (bin * (i + TAPS / 2)) % TAPS;
      taps[i] += re * COSINES[turn] - im * SINES[turn];
    }
  });
  const taper = (i) => (Math.abs(i - TAPS / 2) > TAPS / 4 ? SINES[i] ** 2 : 1);
  return taps.map((tap, i) => (2 / TAPS) * tap * taper(i));
}

// One filter for each sound, from the gainsOf() at each frequency. All are turned down together, by
// `cutDb`, until no source gains more than MOST_GAIN and the hiss is no louder than a source.
export function soundFilters(frequencies, rows) {
  const spectra = rows[0].map((_, s) => rows.map((row) => row[s]));
  const sizes = spectra.map((gains) => gains.map((gain) => Math.hypot(...gain)));
  const hissRms = (HISS_RMS * Math.hypot(...sizes.pop())) / Math.sqrt(TAPS / 2);
  const excess = Math.max(1, Math.max(...sizes.flat()) / MOST_GAIN, hissRms / SOURCE_RMS);
  const filters = spectra.map((gains, s) => {
    const level = (s < spectra.length - 1 ? SOURCE_RMS : HISS_RMS) / excess;
    return Float32Array.from(impulseResponse(frequencies, gains), (tap) => level * tap);
  });
  return { filters, cutDb: 20 * Math.log10(excess) };
}

// Loop `sounds`, which have unit power, in a context that runs at RATE_HZ. Returns fadeTo(filters),
// which takes CHANGE_S and must not be called again sooner. With no filters, it fades to silence.
export function playScene(context, sounds) {
  const bufferOf = (samples) => {
    const buffer = new AudioBuffer({ length: samples.length, sampleRate: RATE_HZ });
    buffer.copyToChannel(samples, 0);
    return buffer;
  };
  const loops = sounds.map(
    (samples) => new AudioBufferSourceNode(context, { buffer: bufferOf(samples), loop: true }),
  );
  for (const loop of loops) loop.start();
  // A wave shaper holds all beyond ±1 at the ends of its curve.
  const clipper = new WaveShaperNode(context, { curve: Float32Array.of(-CEILING, CEILING) });
  clipper.connect(context.destination);
  let playing, faded;

  return (filters) => {
    faded?.unplug();
    // A new filter starts empty, so it stays silent until it has filled.
    const start = context.currentTime + CHANGE_S - FADE_S;
    const fade = ({ gain }, from, to) => {
      gain.setValueAtTime(from / CEILING, start);
      gain.linearRampToValueAtTime(to / CEILING, start + FADE_S);
    };
    if (playing) fade(playing.volume, 1, 0);
    const volume = new GainNode(context, { gain: 0 });
    const convolvers = filters.map(
      (taps) => new ConvolverNode(context, { buffer: bufferOf(taps), disableNormalization: true }),
    );
    convolvers.forEach((convolver, s) => loops[s].connect(convolver).connect(volume));
    volume.connect(clipper);
    fade(volume, 0, 1);
    const unplug = () => {
      convolvers.forEach((convolver, s) => loops[s].disconnect(convolver));
      volume.disconnect();
    };
    [faded, playing] = [playing, { volume, unplug }];
  };
}
