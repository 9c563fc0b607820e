/** 32 ms at 16 kHz. */
export const VAD_FRAME_SAMPLES = 512;

export interface VadStream {
  /** Takes whole frames at 16 kHz, one call at a time, and gives each frame's probability of speech. */
  push(samples: Float32Array): Promise<Float32Array>;
  close(): void;
}

export interface Vad {
  open(): VadStream;
}
