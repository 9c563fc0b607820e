import { audioContext, loadProcessors } from './context.ts';
import { createPlaybackQueue, type PlaybackCommand, type PlaybackProgress } from './playback-queue.ts';

export interface Speaker {
  /** Starts the audio device. Call it inside a tap or a key press. */
  wake(): void;
  command(command: PlaybackCommand): void;
  duck(ducked: boolean): void;
}

const DUCKED_GAIN = 0.15;
const DUCK_TIME_CONSTANT_S = 0.008;
const RESTORE_TIME_CONSTANT_S = 0.08;
const FALLBACK_BUFFER_SAMPLES = 2048;

export function createSpeaker(onProgress: (progress: PlaybackProgress) => void): Speaker {
  let volume: GainNode | undefined;
  const early: PlaybackCommand[] = [];
  let deliver = (command: PlaybackCommand): void => void early.push(command);

  function connect(source: AudioNode, send: typeof deliver): void {
    if (volume) source.connect(volume);
    deliver = send;
    for (const command of early.splice(0)) send(command);
  }

  function startWorklet(context: AudioContext): void {
    const node = new AudioWorkletNode(context, 'playback', { numberOfInputs: 0, outputChannelCount: [1] });
    node.port.onmessage = ({ data }) => onProgress(data);
    connect(node, (command) => node.port.postMessage(command));
  }

  /** Lets a character be heard over plain HTTP. */
  function startOnMainThread(context: AudioContext): void {
    const queue = createPlaybackQueue(context.sampleRate, onProgress);
    const node = context.createScriptProcessor(FALLBACK_BUFFER_SAMPLES, 0, 1);
    node.onaudioprocess = ({ outputBuffer }) => queue.render(outputBuffer.getChannelData(0));
    connect(node, queue.command);
  }

  function wake(): void {
    const context = audioContext();
    if (volume) return;
    volume = context.createGain();
    volume.connect(context.destination);
    loadProcessors().then(
      () => startWorklet(context),
      () => startOnMainThread(context),
    );
  }

  return {
    wake,
    command(command) {
      if (command.type === 'push') wake();
      deliver(command);
    },
    duck(ducked) {
      volume?.gain.setTargetAtTime(
        ducked ? DUCKED_GAIN : 1,
        volume.context.currentTime,
        ducked ? DUCK_TIME_CONSTANT_S : RESTORE_TIME_CONSTANT_S,
      );
    },
  };
}
