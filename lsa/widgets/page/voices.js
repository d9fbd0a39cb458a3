// The sounds of a scene. Each is a loop of unit power, and the same every time.

const LOOP_S = 4;
const MELODY = [0, 4, 7, 9, 7, 4, 2, 0]; // in semitones
const VOWELS_HZ = [
  [750, 1200, 2600, 3500],
  [300, 2250, 3000, 3700],
  [480, 850, 2500, 3400],
  [500, 1850, 2600, 3600],
];
const CHORD_HZ = [392, 523.25, 659.26, 783.99, 659.26, 523.25];

// Returns random(), which is uniform from -1 to 1. The generator is Marsaglia's xorshift.
function randomNumbers(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
}

function ofUnitPower(samples) {
  const rms = Math.sqrt(samples.reduce((sum, x) => sum + x * x, 0) / samples.length);
  return samples.map((x) => x / rms);
}

// A filter that rings at `hz`, with a gain of about 1 there. Returns step(sample).
function resonator(hz, widthHz, rate) {
  const radius = Math.exp((-Math.PI * widthHz) / rate);
  const angle = (2 * Math.PI * hz) / rate;
  const [gain, pull] = [2 * (1 - radius) * Math.sin(angle), 2 * radius * Math.cos(angle)];
  let [last, older] = [0, 0];
  return (x) => {
    [last, older] = [gain * x + pull * last - radius * radius * older, last];
    return last;
  };
}

// Sung syllables: a short "s", and then a buzz through the four resonances of a vowel.
export function singer(rate) {
  const samples = new Float32Array(LOOP_S * rate);
  const length = Math.floor(samples.length / MELODY.length);
  const random = randomNumbers(1);
  MELODY.forEach((semitones, n) => {
    const vowel = VOWELS_HZ[n % VOWELS_HZ.length];
    const formants = vowel.map((hz, i) => resonator(hz, 90 + 40 * i, rate));
    const teeth = resonator(6000, 2500, rate);
    const pitch = 130 * 2 ** (semitones / 12);
    const harmonics = Math.floor((0.4 * rate) / pitch);
    let phase = 1;
    for (let i = 0; i < length; i++) {
      phase += ((2 * Math.PI * pitch) / rate) * (1 + 0.012 * Math.sin((35 * i) / rate));
      const buzz = Math.sin((harmonics + 0.5) * phase) / (2 * Math.sin(phase / 2)) - 0.5;
      const sung = formants.reduce((sum, ring, k) => sum + ring(buzz) / (-1.8) ** k, 0);
      const swell = (from, to) => {
        const along = (i / length - from) / (to - from);
        return along > 0 && along < 1 ? Math.sin(Math.PI * along) : 0;
      };
      samples[n * length + i] = sung * swell(0.15, 0.95) ** 0.6 + teeth(random()) * swell(0, 0.2);
    }
  });
  return ofUnitPower(samples);
}

// The speech in `clip`, a DataView of an MP3 file. The singer stands in if there is none, or if the
// browser cannot decode it.
export async function talker(context, clip) {
  if (!clip) return singer(context.sampleRate);
  // Decoding takes its buffer away, so it gets a copy.
  const copy = clip.buffer.slice(clip.byteOffset, clip.byteOffset + clip.byteLength);
  const decoded = await context.decodeAudioData(copy).catch(() => null);
  return decoded ? ofUnitPower(decoded.getChannelData(0)) : singer(context.sampleRate);
}

// A plucked string, by the method of Karplus and Strong: a burst of noise goes round a short delay.
export function strings(rate) {
  const samples = new Float32Array(LOOP_S * rate);
  const plucks = 3 * CHORD_HZ.length;
  const random = randomNumbers(2);
  for (let n = 0; n < plucks; n++) {
    const period = Math.round(rate / CHORD_HZ[n % CHORD_HZ.length] - 0.5);
    const note = new Float32Array(Math.floor(0.6 * rate));
    const start = Math.floor((n * samples.length) / plucks);
    for (let i = 0; i < note.length; i++) {
      note[i] = i <= period ? random() : (note[i - period] + note[i - period - 1]) / 2;
      const envelope = Math.min(i / (0.004 * rate), 1 - i / note.length);
      samples[(start + i) % samples.length] += envelope * note[i];
    }
  }
  return ofUnitPower(samples);
}

export function whiteNoise(rate) {
  return ofUnitPower(Float32Array.from({ length: LOOP_S * rate }, randomNumbers(3)));
}
