import { createResampler } from '../../server/audio/resample.ts';
import { createFramer, FRAME_SAMPLES, WIRE_RATE } from './frames.ts';
import { createPlaybackQueue } from './playback-queue.ts';

class Capture extends AudioWorkletProcessor {
  readonly #resampler = createResampler(sampleRate, WIRE_RATE);
  readonly #frame = createFramer(FRAME_SAMPLES, (frame) => this.port.postMessage(frame, [frame.buffer]));
  #open = true;

  constructor() {
    super();
    this.port.onmessage = () => {
      this.#open = false;
    };
  }

  process(inputs: Float32Array[][]): boolean {
    // A silent source may deliver no channel at all, and the server needs the silence to end a turn.
    this.#frame(this.#resampler.push(inputs[0]?.[0] ?? new Float32Array(128)));
    return this.#open;
  }
}

class Playback extends AudioWorkletProcessor {
  readonly #queue = createPlaybackQueue(sampleRate, (progress) => this.port.postMessage(progress));

  constructor() {
    super();
    this.port.onmessage = ({ data }) => this.#queue.command(data);
  }

  process(_inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    const output = outputs[0]?.[0];
    if (output) this.#queue.render(output);
    return true;
  }
}

registerProcessor('capture', Capture);
registerProcessor('playback', Playback);
