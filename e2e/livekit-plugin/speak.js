// Uses the plugin as an agent does, with only its two addresses changed, and prints what it got.
import { initializeLogger } from '@livekit/agents';
import { TTS } from '@livekit/agents-plugin-inworld';

const [url, text] = process.argv.slice(2);
initializeLogger({ pretty: false, level: 'silent' });
const tts = new TTS({ baseURL: url, wsURL: url.replace(/^http/, 'ws'), timestampType: 'WORD' });

async function collect(events) {
  const frames = [];
  const words = [];
  for await (const { frame, timedTranscripts = [] } of events) {
    if (frame) frames.push(frame);
    words.push(...timedTranscripts.map((word) => word.text));
  }
  const pcm = Buffer.concat(
    frames.map(({ data }) => Buffer.from(data.buffer, data.byteOffset, data.byteLength)),
  );
  return { pcm: pcm.toString('base64'), sampleRate: frames[0]?.sampleRate, words };
}

const stream = tts.stream();
for (const word of text.split(/(?= )/)) stream.pushText(word);
stream.endInput();

const result = {
  stream: await collect(stream),
  synthesize: await collect(tts.synthesize(text)),
  voices: await tts.listVoices('en'),
};
process.stdout.write(JSON.stringify(result), () => process.exit());
