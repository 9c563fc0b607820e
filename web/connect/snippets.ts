import type { StoredCharacter } from '../../server/schema/api/characters.ts';

/** What a snippet is filled in with. */
export interface Target {
  /** The server's origin, as `http(s)://host[:port]`. */
  origin: string;
  characterId: string;
  /** What the player says. */
  line: string;
  /** What the speech API says, and in which voice. */
  speech: { text: string; voiceId: string };
}

export interface Snippet {
  id: string;
  title: string;
  /** Who would pick this protocol. */
  summary: string;
  /** A whole Node program, which reads its key from TABLEREAD_API_KEY. */
  code: string;
}

const IMPORT_SOCKET = 'import WebSocket from "ws";';
const READ_KEY = 'const apiKey = process.env.TABLEREAD_API_KEY;';
const SEND = 'const send = (message) => socket.send(JSON.stringify(message));';
const ON_CLOSE =
  'socket.on("close", (code, reason) => code === 1000 || console.error(code, String(reason)));';

/** A designer's text goes into code only through this. */
const quote = (text: string): string => JSON.stringify(text);

export function targetFor(
  origin: string,
  { id, name, greeting, suggestions, voice }: StoredCharacter,
): Target {
  // A greeting with a placeholder would be read out as it is written.
  const text =
    greeting && greeting.length < 200 && !greeting.includes('{') ? greeting : `Hello, I am ${name}.`;
  return {
    origin,
    characterId: id,
    line: suggestions[0] ?? 'Hello!',
    speech: { text, voiceId: voice.id || 'slt' },
  };
}

export function snippetsFor(target: Target): Snippet[] {
  return [
    {
      id: 'realtime',
      title: 'Realtime',
      summary: 'Live voice with interruptions. It also takes the OpenAI and Inworld realtime SDKs.',
      code: realtime(target),
    },
    {
      id: 'chat',
      title: 'Chat',
      summary:
        'One message in, one reply out, with triggers, flags and emotions. The simplest fit for a game.',
      code: chat(target),
    },
    {
      id: 'interaction',
      title: 'Interaction',
      summary: 'Requests and streams on one socket, with your own prompts, utilities and subtitles.',
      code: interaction(target),
    },
    {
      id: 'companion',
      title: 'Companion',
      summary: 'Signed sessions for a companion that hears the player and is shown camera frames.',
      code: companion(target),
    },
    {
      id: 'speech',
      title: 'Speech',
      summary: 'The character’s voice alone, for lines that you write yourself.',
      code: speech(target),
    },
  ];
}

function socketUrl({ origin, characterId }: Target, path?: string): string {
  const base = origin.replace(/^http/, 'ws');
  return path ? `${base}${path}?character=${encodeURIComponent(characterId)}` : `${base}/ws`;
}

function realtime(target: Target): string {
  return `${IMPORT_SOCKET}

${READ_KEY}
const socket = new WebSocket(${quote(socketUrl(target, '/v1/realtime'))}, {
  headers: { Authorization: \`Bearer \${apiKey}\` },
});
${SEND}

socket.on("open", () => {
  const content = [{ type: "input_text", text: ${quote(target.line)} }];
  send({ type: "conversation.item.create", item: { type: "message", role: "user", content } });
  send({ type: "response.create" });
});
socket.on("message", (data) => {
  const event = JSON.parse(data);
  // response.output_audio.delta carries the voice: base64 PCM, 16-bit, 24 kHz.
  if (event.type === "response.output_audio_transcript.done") console.log(event.transcript);
  if (event.type === "tableread.trigger") console.log("trigger:", event.name);
  if (event.type === "error") console.error(event.error.message);
  if (event.type === "response.done" || event.type === "error") socket.close(1000);
});
${ON_CLOSE}
`;
}

function chat(target: Target): string {
  return `${IMPORT_SOCKET}

${READ_KEY}
const socket = new WebSocket(${quote(socketUrl(target))});
${SEND}

socket.on("open", () => {
  send({ api_token: apiKey });
  // Add a user_uuid to resume that player's conversation, and audioSupport: true for MP3.
  send({ type: "initialize", characterId: ${quote(target.characterId)} });
});
socket.on("message", (data) => {
  const message = JSON.parse(data);
  if (message.source === "initialize_response") {
    const { user_uuid, session_id } = message;
    return send({ type: "message", user_uuid, session_id, message: ${quote(target.line)} });
  }
  if (message.source === "error") console.error(message.message);
  if (message.source === "text_response") {
    console.log(message.response);
    for (const trigger of message.triggers) console.log("trigger:", trigger.name);
  }
  socket.close(1000);
});
${ON_CLOSE}
`;
}

function interaction(target: Target): string {
  return `${IMPORT_SOCKET}

${READ_KEY}
const login = await fetch(${quote(`${target.origin}/api/auth/login`)}, {
  method: "POST",
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify({ api_key: apiKey }),
});
if (!login.ok) throw new Error(await login.text());
const { access_token } = await login.json();

const socket = new WebSocket(${quote(socketUrl(target, '/interact'))});
${SEND}
let reply = "";

socket.on("open", () => {
  send({ type: "request", uid: "1", kind: "authenticate", access_token });
  send({ type: "stream", uid: "2", kind: "interact", text: ${quote(target.line)} });
});
socket.on("message", (data) => {
  const message = JSON.parse(data);
  // The audio event carries the voice: base64 MP3, 44.1 kHz.
  if (message.event === "text") reply += message.text;
  if (message.event === "text_complete") console.log(reply);
  if (message.event === "trigger") console.log("trigger:", message.name);
  if (message.error) console.error(message.error);
  if (message.kind === "close") socket.close(1000);
});
${ON_CLOSE}
`;
}

function companion(target: Target): string {
  const createSession = `${target.origin}/create-session?character=${encodeURIComponent(target.characterId)}`;
  return `import { createHmac, randomUUID } from "node:crypto";
${IMPORT_SOCKET}

${READ_KEY}
const [, key, secret] = /^(.*?):(.*)$/.exec(atob(apiKey));
const url = new URL(${quote(createSession)});
const time = new Date().toISOString().replace(/\\D/g, "").slice(0, 14);
const nonce = randomUUID();
const method = "ai.inworld.engine.v1.SessionTokens/GenerateSessionToken";
const signature = [time, url.host, method, nonce, "iw1_request"]
  .reduce((mac, part) => createHmac("sha256", mac).update(part).digest(), \`IW1\${secret}\`)
  .toString("hex");

const fields = \`ApiKey=\${key},DateTime=\${time},Nonce=\${nonce},Signature=\${signature}\`;
const headers = { Authorization: \`IW1-HMAC-SHA256 \${fields}\` };
const session = await fetch(url, { method: "POST", headers });
if (!session.ok) throw new Error(await session.text());
const { sessionKey, wsToken } = await session.json();

const query = new URLSearchParams({ key: sessionKey, wsToken });
const socket = new WebSocket(${quote(`${socketUrl(target)}?`)} + query);
${SEND}

// To show the character something: { type: "imageChat", text, image: dataUrl }.
socket.on("open", () => send({ type: "text", text: ${quote(target.line)} }));
socket.on("message", (data) => {
  const packet = JSON.parse(data);
  // An AUDIO packet follows each TEXT, with a base64 WAV.
  if (packet.type === "TEXT") console.log(packet.text.text);
  if (packet.type === "ERROR") console.error(packet.error);
  if (packet.type === "INTERACTION_END") socket.close(1000);
});
${ON_CLOSE}
`;
}

function speech({ origin, speech: { text, voiceId } }: Target): string {
  return `import { writeFile } from "node:fs/promises";

${READ_KEY}
const response = await fetch(${quote(`${origin}/tts/v1/voice`)}, {
  method: "POST",
  headers: { Authorization: \`Basic \${apiKey}\`, "Content-Type": "application/json" },
  body: JSON.stringify({
    text: ${quote(text)},
    voiceId: ${quote(voiceId)},
    modelId: "inworld-tts-1",
  }),
});
if (!response.ok) throw new Error(await response.text());

const { audioContent } = await response.json();
await writeFile("line.mp3", Buffer.from(audioContent, "base64"));
console.log("Saved line.mp3");
`;
}
