import type { Pcm } from '../../audio/pcm.ts';

const BAND_CENTRES_HZ = [250, 450, 700, 1000, 1400, 1900, 2500, 3200];
const BANDS = BAND_CENTRES_HZ.length;
const HOP_MS = 10;
const BAND_Q = 3;

/** The loudness of each band every 10 ms. Unlike the waveform, this survives a speaker, a room and a codec. */
function envelopeOf({ samples, sampleRate }: Pcm): Float32Array {
  const hop = Math.round((sampleRate * HOP_MS) / 1000);
  const frames = Math.floor(samples.length / hop);
  const envelope = new Float32Array(frames * BANDS);
  BAND_CENTRES_HZ.forEach((centre, band) => {
    const angle = (2 * Math.PI * centre) / sampleRate;
    const alpha = Math.sin(angle) / (2 * BAND_Q);
    const [gain, a1, a2] = [
      alpha / (1 + alpha),
      (-2 * Math.cos(angle)) / (1 + alpha),
      (1 - alpha) / (1 + alpha),
    ];
    let [s1, s2] = [0, 0];
    for (let frame = 0; frame < frames; frame++) {
      let energy = 0;
      for (let at = frame * hop; at < (frame + 1) * hop; at++) {
        const input = gain * (samples[at] ?? 0);
        const output = input + s1;
        s1 = s2 - a1 * output;
        s2 = -input - a2 * output;
        energy += output * output;
      }
      envelope[frame * BANDS + band] = (energy / hop) ** 0.25;
    }
  });
  return envelope;
}

const envelopes = new WeakMap<Pcm, Float32Array>();

function referenceOf(reply: readonly Pcm[], marginFrames: number): Float32Array {
  const parts = reply.map((chunk) => {
    const envelope = envelopes.get(chunk) ?? envelopeOf(chunk);
    envelopes.set(chunk, envelope);
    return envelope;
  });
  const margin = marginFrames * BANDS;
  const reference = new Float32Array(parts.reduce((length, part) => length + part.length, 2 * margin));
  let offset = margin;
  for (const part of parts) {
    reference.set(part, offset);
    offset += part.length;
  }
  return reference;
}

/** How closely a sound follows the reply, from 0 to 1, at any volume. It may end anywhere in the given stretch of the reply. */
export function echoLikeness(
  heard: Pcm,
  reply: readonly Pcm[],
  ending: { fromMs: number; toMs: number },
): number {
  const sound = envelopeOf(heard);
  const frames = sound.length / BANDS;
  const reference = referenceOf(reply, frames);
  let soundVariance = 0;
  for (let band = 0; band < BANDS; band++) {
    let sum = 0;
    for (let at = band; at < sound.length; at += BANDS) sum += sound[at] ?? 0;
    for (let at = band; at < sound.length; at += BANDS) {
      const centred = (sound[at] ?? 0) - sum / frames;
      sound[at] = centred;
      soundVariance += centred * centred;
    }
  }

  let best = 0;
  // The margin is as long as the sound, so a window that starts here ends this far into the reply.
  const first = Math.max(0, Math.round(ending.fromMs / HOP_MS)) * BANDS;
  const last = Math.min(reference.length - sound.length, Math.round(ending.toMs / HOP_MS) * BANDS);
  for (let start = first; start <= last; start += BANDS) {
    let [covariance, variance] = [0, 0];
    for (let band = 0; band < BANDS; band++) {
      let [sum, squares] = [0, 0];
      for (let at = band; at < sound.length; at += BANDS) {
        const value = reference[start + at] ?? 0;
        covariance += value * (sound[at] ?? 0);
        sum += value;
        squares += value * value;
      }
      variance += squares - (sum * sum) / frames;
    }
    if (variance > 0 && covariance > 0)
      best = Math.max(best, covariance / Math.sqrt(variance * soundVariance));
  }
  return best;
}
