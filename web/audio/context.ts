import processorsUrl from './processors.worklet.ts?worker&url';

let context: AudioContext | undefined;
let processors: Promise<void> | undefined;

/** Call it first inside a tap or a key press: browsers start audio only from one. */
export function audioContext(): AudioContext {
  // The rate stays the device's own. Firefox refuses a microphone at any other.
  context ??= new AudioContext({ latencyHint: 'interactive' });
  if (context.state !== 'running') context.resume().catch(() => {});
  return context;
}

/** Rejects on plain HTTP, where there are no worklets. */
export async function loadProcessors(): Promise<void> {
  processors ??= audioContext().audioWorklet.addModule(processorsUrl);
  await processors.catch((error: unknown) => {
    processors = undefined;
    throw error;
  });
}
