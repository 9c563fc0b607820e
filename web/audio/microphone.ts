import { audioContext, loadProcessors } from './context.ts';

export interface Microphone {
  close(): void;
}

export interface MicrophoneOptions {
  deviceId: string | null;
  /** 20 ms at the wire's rate. */
  onFrame(frame: Float32Array): void;
  /** The device was unplugged, or the permission withdrawn. */
  onLost(): void;
}

const REASONS: Record<string, string> = {
  NotAllowedError:
    'Microphone permission was denied. Allow it in the browser’s site settings, then try again.',
  NotFoundError: 'No microphone was found. Connect one, then try again.',
  NotReadableError: 'The microphone would not start. Another program may be using it.',
};

function explain(error: unknown): Error {
  const { name, message } = error as Error;
  return new Error(REASONS[name] ?? `The microphone would not start: ${message}`);
}

/** Throws an error whose message is written for the person at the page. */
export async function openMicrophone({ deviceId, onFrame, onLost }: MicrophoneOptions): Promise<Microphone> {
  if (!isSecureContext)
    throw new Error(
      'Browsers allow the microphone only over HTTPS or on localhost, and this page came over plain HTTP.',
    );
  const context = audioContext();
  let stream: MediaStream | undefined;
  const stopTracks = (): void => {
    for (const track of stream?.getTracks() ?? []) track.stop();
  };
  try {
    const processors = loadProcessors();
    processors.catch(() => {});
    stream = await navigator.mediaDevices.getUserMedia({
      audio: {
        deviceId: deviceId ? { exact: deviceId } : undefined,
        channelCount: 1,
        echoCancellation: true,
        noiseSuppression: true,
        autoGainControl: true,
      },
    });
    await processors;
    const source = context.createMediaStreamSource(stream);
    const capture = new AudioWorkletNode(context, 'capture', {
      channelCount: 1,
      channelCountMode: 'explicit',
    });
    capture.port.onmessage = ({ data }) => onFrame(data);
    // Safari runs only the nodes that lead to the destination. This one outputs silence.
    source.connect(capture).connect(context.destination);
    for (const track of stream.getTracks()) track.onended = onLost;
    return {
      close() {
        stopTracks();
        capture.port.onmessage = null;
        capture.port.postMessage('close');
        source.disconnect();
        capture.disconnect();
      },
    };
  } catch (error) {
    stopTracks();
    const chosenDeviceIsGone = deviceId && (error as Error).name === 'OverconstrainedError';
    if (chosenDeviceIsGone) return openMicrophone({ deviceId: null, onFrame, onLost });
    throw explain(error);
  }
}
