/** The rate of the audio on the wire, both ways. */
export const WIRE_RATE = 24_000;
export const FRAME_MS = 20;
export const FRAME_SAMPLES = (WIRE_RATE * FRAME_MS) / 1000;

/** Cuts a stream into frames of one length. */
export function createFramer(
  frameSamples: number,
  onFrame: (frame: Float32Array) => void,
): (samples: Float32Array) => void {
  let frame = new Float32Array(frameSamples);
  let filled = 0;
  return (samples) => {
    for (const sample of samples) {
      frame[filled++] = sample;
      if (filled < frameSamples) continue;
      onFrame(frame);
      frame = new Float32Array(frameSamples);
      filled = 0;
    }
  };
}

export function rms(samples: Float32Array): number {
  let sum = 0;
  for (const sample of samples) sum += sample * sample;
  return Math.sqrt(sum / (samples.length || 1));
}

/** Base64 of little-endian PCM16. */
export function encodeFrame(samples: Float32Array): string {
  let bytes = '';
  for (const sample of samples) {
    const value = Math.max(-32_768, Math.min(32_767, Math.round(sample * 32_768)));
    bytes += String.fromCharCode(value & 0xff, (value >> 8) & 0xff);
  }
  return btoa(bytes);
}

export function decodeFrame(base64: string): Float32Array {
  const bytes = atob(base64);
  const samples = new Float32Array(bytes.length >> 1);
  for (let index = 0; index < samples.length; index++) {
    const signed = ((bytes.charCodeAt(2 * index + 1) << 24) >> 16) | bytes.charCodeAt(2 * index);
    samples[index] = signed / 32_768;
  }
  return samples;
}
