export interface DuckTiming {
  /** From the first sample of speech in the page's audio graph until the output is at half its level or less. */
  duckMs: number | null;
  /** Until the output is silent. */
  stopMs: number | null;
}

declare global {
  interface Window {
    duckMeter: { arm(): void; read(): Promise<DuckTiming>; deviceLatencyMs(): number };
  }
}

/**
 * Runs in the page. It listens to the microphone and the speakers in one worklet, on one sample clock, and swaps
 * each reply's audio for a steady tone, so that a gap between words cannot pass for a duck.
 */
export function installDuckMeter(): void {
  const LEVEL = 0.25;
  const processor = `registerProcessor('duck-meter', class extends AudioWorkletProcessor {
    onset = null;
    timing = { duckMs: null, stopMs: null };
    constructor() {
      super();
      this.port.onmessage = ({ data }) => {
        if (data === 'read') return this.port.postMessage(this.timing);
        this.onset = null;
        this.timing = { duckMs: null, stopMs: null };
      };
    }
    process([[microphone = []], [speakers = []]]) {
      const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
      if (this.onset === null && peak(microphone) > 0.0001 && peak(speakers) > ${LEVEL * 0.9}) this.onset = currentFrame;
      if (this.onset === null) return true;
      const ms = ((currentFrame + 128 - this.onset) * 1000) / sampleRate;
      if (peak(speakers) <= ${LEVEL / 2}) this.timing.duckMs ??= ms;
      if (peak(speakers) < 0.001) this.timing.stopMs ??= ms;
      return true;
    }
  })`;

  let meter: Promise<AudioWorkletNode> | undefined;
  let context: AudioContext | undefined;
  const connect = AudioNode.prototype.connect as (this: AudioNode, ...args: unknown[]) => AudioNode;
  AudioNode.prototype.connect = function (this: AudioNode, ...args: unknown[]) {
    const input = [
      this instanceof MediaStreamAudioSourceNode,
      this instanceof GainNode && args[0] instanceof AudioDestinationNode,
    ].indexOf(true);
    if (input >= 0) {
      context = this.context as AudioContext;
      meter ??= context.audioWorklet
        .addModule(URL.createObjectURL(new Blob([processor], { type: 'text/javascript' })))
        .then(
          () => new AudioWorkletNode(this.context, 'duck-meter', { numberOfInputs: 2, numberOfOutputs: 0 }),
        );
      void meter.then((node) => connect.call(this, node, 0, input));
    }
    return connect.apply(this, args);
  } as typeof AudioNode.prototype.connect;

  let phase = 0;
  function withTone(frame: string): string {
    const event = JSON.parse(frame);
    if (event.type !== 'response.output_audio.delta') return frame;
    const tone = Int16Array.from(
      { length: atob(event.delta).length / 2 },
      () => LEVEL * 32_767 * Math.sin((phase++ * Math.PI) / 12),
    );
    return JSON.stringify({
      ...event,
      delta: btoa(Array.from(new Uint8Array(tone.buffer), (byte) => String.fromCharCode(byte)).join('')),
    });
  }
  const onmessage = Object.getOwnPropertyDescriptor(WebSocket.prototype, 'onmessage');
  Object.defineProperty(WebSocket.prototype, 'onmessage', {
    set(listener) {
      onmessage?.set?.call(
        this,
        listener && (({ data }: MessageEvent) => listener({ data: withTone(data) })),
      );
    },
  });

  window.duckMeter = {
    arm: () => meter?.then((node) => node.port.postMessage('arm')),
    async read() {
      const { port } = (await meter) as AudioWorkletNode;
      port.postMessage('read');
      return new Promise((resolve) => {
        port.onmessage = ({ data }) => resolve(data);
      });
    },
    deviceLatencyMs: () => ((context?.baseLatency ?? 0) + (context?.outputLatency ?? 0)) * 1000,
  };
}
