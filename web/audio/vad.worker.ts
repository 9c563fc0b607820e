// These deep imports leave out vad-web's own microphone handling and its second copy of the runtime.
import { FrameProcessor } from '@ricky0123/vad-web/dist/frame-processor.js';
import { Message } from '@ricky0123/vad-web/dist/messages.js';
import { Silero } from '@ricky0123/vad-web/dist/models/silero.js';
import modelUrl from '@ricky0123/vad-web/dist/silero_vad_v5.onnx?url';
import wasmUrl from 'onnxruntime-web/ort-wasm-simd-threaded.wasm?url';
import * as ort from 'onnxruntime-web/wasm';
import { createResampler } from '../../server/audio/resample.ts';
import { createFramer, WIRE_RATE } from './frames.ts';

export type VadReport = 'ready' | 'speech' | 'quiet';

const MODEL_RATE = 16_000;
const MODEL_FRAME_SAMPLES = 512;
/** A late answer is of no use, so a slow device skips frames. */
const MAX_BACKLOG_FRAMES = 8;

const report = (message: VadReport): void => postMessage(message);

ort.env.logLevel = 'error';
ort.env.wasm.numThreads = 1;
ort.env.wasm.wasmPaths = { wasm: new URL(wasmUrl, location.href).href };

const model = await Silero.new(ort, async () => (await fetch(modelUrl)).arrayBuffer());
const detector = new FrameProcessor(
  model.process,
  model.reset_state,
  {
    positiveSpeechThreshold: 0.5,
    negativeSpeechThreshold: 0.35,
    redemptionMs: 200,
    preSpeechPadMs: 0,
    minSpeechMs: 100,
    submitUserSpeechOnPause: false,
  },
  (MODEL_FRAME_SAMPLES * 1000) / MODEL_RATE,
);
detector.resume();

let backlog = 0;
let previous = Promise.resolve();
const resampler = createResampler(WIRE_RATE, MODEL_RATE);
const examine = createFramer(MODEL_FRAME_SAMPLES, (frame) => {
  if (backlog >= MAX_BACKLOG_FRAMES) return;
  backlog++;
  previous = previous.then(async () => {
    await detector.process(frame, ({ msg }) => {
      if (msg === Message.SpeechStart) report('speech');
      if (msg === Message.SpeechEnd || msg === Message.VADMisfire) report('quiet');
    });
    backlog--;
  });
});

self.onmessage = ({ data }: MessageEvent<Float32Array>) => examine(resampler.push(data));
report('ready');
