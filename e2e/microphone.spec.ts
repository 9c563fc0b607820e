import { writeFile } from 'node:fs/promises';
import { decodeAudio } from '../server/audio/decode.ts';
import { concatSamples } from '../server/audio/pcm.ts';
import { fromPcm16 } from '../server/audio/pcm16.ts';
import { encodeWav } from '../server/audio/wav.ts';
import { chromiumOptions, expect, test } from './fixture/index.ts';
import { FERRYMAN } from './support/ferryman.ts';

test.beforeEach(({ server }) => server.putCharacter('odo', FERRYMAN));

const sound = (sampleRate, ms, sampleAt) => ({
  audio: encodeWav({
    sampleRate,
    samples: Float32Array.from({ length: (sampleRate * ms) / 1000 }, (_, n) => sampleAt(n / sampleRate)),
  }),
});
const sine = (hz, seconds) => Math.sin(2 * Math.PI * hz * seconds);

/** The amplitude of one frequency in audio at the wire's rate. */
function amplitude(samples, hz) {
  const along = (wave) =>
    samples.reduce((sum, sample, n) => sum + sample * wave((2 * Math.PI * hz * n) / 24_000), 0);
  return (2 * Math.hypot(along(Math.sin), along(Math.cos))) / samples.length;
}

test('a WAV in Chromium’s own microphone gets a transcript and a spoken reply', async ({
  playwright,
  tableread,
  server,
}, testInfo) => {
  const { samples, sampleRate } = await decodeAudio(await server.synthesize('How much is the crossing?'));
  // Chromium's noise suppressor takes the first sound that it hears for the room, so that must not be the question.
  const roomTone = Float32Array.from({ length: 2 * sampleRate }, (_, n) => 0.001 * Math.sin(n * n));
  const file = testInfo.outputPath('question.wav');
  await writeFile(file, encodeWav({ sampleRate, samples: concatSamples([roomTone, samples]) }));
  const browser = await playwright.chromium.launch(
    chromiumOptions([
      '--use-fake-device-for-media-stream',
      '--use-fake-ui-for-media-stream',
      `--use-file-for-fake-audio-capture=${file}%noloop`,
    ]),
  );
  try {
    const page = await browser.newPage();
    await page.addInitScript(() => {
      const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
      navigator.mediaDevices.getUserMedia = async (constraints) => {
        window.lastStream = await open(constraints);
        return window.lastStream;
      };
    });
    const device = () =>
      page.evaluate(
        () =>
          window.lastStream
            .getAudioTracks()
            .map((track) => ({ label: track.label, ...track.getSettings() }))[0],
      );
    const odo = await tableread.open('odo', { page, microphone: 'browser' });
    await odo.startMicrophone();

    const reply = await odo.waitForReply();
    // On a busy machine the fake device drops samples, which can garble one word.
    expect(reply).toHaveHeard(/how much|the crossing/i);
    expect(reply).toSay('Two silver coins');
    expect(reply).toHaveBeenPlayed(500);
    await expect(odo.playerLines).toHaveText(reply.playerText);
    await expect(odo.characterLines).toHaveText('Two silver coins.');
    expect(await device()).toMatchObject({ echoCancellation: true });

    await page.getByRole('button', { name: 'Microphone settings' }).click();
    await page.getByLabel('Microphone', { exact: true }).selectOption({ label: 'Fake Audio Input 2' });
    await expect.poll(device).toMatchObject({ label: 'Fake Audio Input 2' });
  } finally {
    await browser.close();
  }
});

test('from a nested route the detector loads from this server, and ten toggles meanwhile leave one microphone', async ({
  tableread,
  page,
  context,
  server,
}) => {
  const types = new Map();
  const faults = [];
  context.on('response', (response) => types.set(response.url(), response.headers()['content-type']));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  const odo = await tableread.goto('/settings/providers?character=odo');
  await page.getByRole('link', { name: 'Studio' }).click();

  for (let toggle = 0; toggle < 10; toggle++)
    await page.getByRole('button', { name: /^(Start|Stop) talking$/ }).click();
  const liveTracks = () =>
    page.evaluate(() => window.tablereadProbe.tracks.filter((track) => track.readyState === 'live').length);
  await expect.poll(liveTracks).toBe(0);
  await expect(odo.root).toHaveAttribute('data-vad-ready', 'true', { timeout: 90_000 });

  await odo.speak(sound(48_000, 60, (seconds) => 0.5 * sine(1500, seconds) * Math.exp(-seconds * 60)));
  const reply = await odo.ask('Yes.');
  expect(reply).toHaveHeard('yes');
  await expect(odo.playerLines).toHaveCount(1);
  await expect(odo.characterLines).toHaveCount(1);
  expect(await liveTracks()).toBe(1);

  const typeOf = (pattern) => [...types].find(([url]) => pattern.test(url))?.[1];
  expect([...types.keys()].filter((url) => url.startsWith('http') && !url.startsWith(server.url))).toEqual(
    [],
  );
  expect(typeOf(/\.wasm$/)).toBe('application/wasm');
  expect(typeOf(/\.onnx$/)).toBe('application/octet-stream');
  expect(faults).toEqual([]);
});

test('a knock during a reply ducks the voice, which then comes back and goes on', async ({
  tableread,
  page,
}) => {
  await page.addInitScript(() => {
    const { setTargetAtTime } = AudioParam.prototype;
    window.volumes = [];
    AudioParam.prototype.setTargetAtTime = function (...args) {
      window.volumes.push(args[0]);
      return setTargetAtTime.apply(this, args);
    };
  });
  const odo = await tableread.open('odo');
  await odo.startMicrophone();
  await odo.type('Tell me a story.');
  await odo.interrupt(sound(48_000, 120, (seconds) => 0.5 * sine(300, seconds) * Math.exp(-seconds * 30)));
  await expect.poll(() => page.evaluate(() => window.volumes)).toEqual([0.15, 1]);
  await expect(odo.characterLines.locator('[data-heard]')).toContainText('Nobody crossed');
  expect(odo.sent.map(({ type }) => type)).not.toContain('conversation.item.truncate');
  await expect(odo.playerLines).toHaveCount(1);
});

for (const rate of [44_100, 48_000]) {
  test(`a ${rate} Hz device delivers a tone at its pitch and length, without aliasing`, async ({
    tableread,
    page,
  }) => {
    const frames = [];
    page.on('websocket', (socket) =>
      socket.on('framesent', ({ payload }) => {
        const { audio } = JSON.parse(payload);
        if (audio) frames.push(fromPcm16(Buffer.from(audio, 'base64')));
      }),
    );
    await page.addInitScript((sampleRate) => {
      window.AudioContext = class extends AudioContext {
        constructor(options) {
          if (options?.sampleRate) throw new Error('Firefox refuses a microphone at a forced rate.');
          super({ ...options, sampleRate });
        }
      };
    }, rate);
    const odo = await tableread.open('odo');
    // Unfiltered, 15 kHz would fold down to 9 kHz.
    await odo.speak(sound(rate, 3000, (seconds) => 0.3 * sine(440, seconds) + 0.3 * sine(15_000, seconds)));
    const isLoud = (frame) => frame.some((sample) => Math.abs(sample) > 0.1);
    await expect.poll(() => frames.some(isLoud) && !frames.slice(-10).some(isLoud)).toBe(true);

    const loud = frames.filter(isLoud);
    const median = (hz) => loud.map((frame) => amplitude(frame, hz)).sort((a, b) => a - b)[loud.length >> 1];
    expect(new Set(frames.map((frame) => frame.length))).toEqual(new Set([480]));
    // A busy machine drops a few frames between the two audio contexts. A wrong rate would be off by 8% or more.
    expect(Math.abs(loud.length * 20 - 3000)).toBeLessThan(200);
    expect(median(440)).toBeCloseTo(0.3, 1);
    expect(median(9000)).toBeLessThan(0.003);
  });
}

test('push-to-talk keeps a soft first word, and silence draws no reply', async ({
  tableread,
  page,
  server,
}) => {
  const { samples, sampleRate } = await decodeAudio(await server.synthesize('How much is the crossing?'));
  const soft = encodeWav({
    sampleRate,
    samples: samples.map((sample, n) => sample * Math.min(1, 0.1 + n / (0.4 * sampleRate))),
  });
  const odo = await tableread.open('odo');
  await page.getByRole('button', { name: 'Microphone settings' }).click();
  await page.getByLabel('Mode', { exact: true }).selectOption('Push to talk');
  await page.keyboard.press('Escape');
  const turnDetection = () => odo.eventsOf('session.updated').at(-1)?.session.audio.input.turn_detection;
  await expect.poll(turnDetection).toBeNull();

  await page.getByRole('button', { name: 'Hold to talk' }).hover();
  await page.mouse.down();
  await odo.speak(sound(24_000, 600, () => 0));
  await page.mouse.up();
  expect((await odo.waitForReply()).text).toBe('');
  await expect(odo.playerLines).toHaveCount(0);

  await page.keyboard.down('F9');
  await odo.speak({ audio: soft });
  await page.keyboard.up('F9');
  expect(await odo.waitForReply()).toHaveHeard(/^how much/i);
  await expect(odo.characterLines).toHaveText(['Two silver coins.']);

  await page.getByRole('button', { name: 'Microphone settings' }).click();
  await page.getByLabel('Mode', { exact: true }).selectOption('Hands-free');
  await expect.poll(turnDetection).toMatchObject({ type: 'semantic_vad' });
});

test('no device and a denied permission each say so', async ({ tableread, page }) => {
  const odo = await tableread.open('odo');
  for (const [name, message] of [
    ['NotFoundError', /No microphone was found/],
    ['NotAllowedError', /permission was denied/],
  ]) {
    await page.evaluate((reason) => {
      navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('Refused', reason));
    }, name);
    await page.getByRole('button', { name: 'Start talking' }).click();
    await expect(odo.root.getByRole('alert')).toHaveText(message);
  }
  expect(await odo.say('What does it cost?')).toSay('Two silver coins');
});

test('over plain HTTP the page says why there is no microphone, and a typed line is still answered aloud', async ({
  playwright,
  tableread,
  server,
}) => {
  const browser = await playwright.chromium.launch(
    chromiumOptions(['--host-resolver-rules=MAP studio.test 127.0.0.1', '--no-proxy-server']),
  );
  try {
    const page = await browser.newPage();
    const odo = await tableread.goto(`${server.url.replace('127.0.0.1', 'studio.test')}/?character=odo`, {
      page,
    });
    await page.getByLabel('Password').fill(server.password);
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: 'Start talking' }).click();
    await expect(odo.root.getByRole('alert')).toHaveText(/only over HTTPS or on localhost/);
    expect(await odo.say('What does it cost?')).toHaveBeenPlayed();
  } finally {
    await browser.close();
  }
});
