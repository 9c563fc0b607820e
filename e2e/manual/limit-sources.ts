// For each row of docs/limits.md, by its first cell: where the code keeps the row's numbers, in their order.

import { chatMessageSchema } from '../../server/protocols/chat/messages.ts';
import { lineSchema } from '../../server/protocols/game-client/frames.ts';
import { completionSchema } from '../../server/protocols/speech/completions/request.ts';
import { transcriptionRequestSchema } from '../../server/protocols/speech/openai/transcriptions.ts';
import { conversationQuerySchema, feedbackBodySchema, versionQuerySchema } from '../../server/schema/api.ts';
import { characterSchema } from '../../server/schema/character/character.ts';
import { userSchema } from '../../server/schema/conversation/memory.ts';
import { goalsSchema } from '../../server/schema/goals/goals.ts';
import { entryNameSchema, providerBodySchema } from '../../server/schema/providers/providers.ts';
import { standardClientEventSchema } from '../../server/schema/realtime/client-events.ts';
import { clientItemSchema } from '../../server/schema/realtime/items.ts';
import { replyOptionsSchema } from '../../server/schema/realtime/session.ts';
import { scenarioSchema } from '../../server/schema/scenario/scenario.ts';
import { largest, most, named } from './enforced.ts';

const CLAUSES = 'character/text/clauses.ts';
const HISTORY = 'conversation/history/history.ts';
const SCENARIO = 'schema/scenario/scenario.ts';
const SOCKETS = 'runtime/socket-pool.ts';
const VOCABULARY = 'providers/stt/vocabulary.ts';
const VOICES = 'schema/providers/voices.ts';

export const LIMIT_SOURCES: Record<string, () => (number | number[])[]> = {
  // Requests
  'A character, or its draft': () => named('api/characters.ts', 'MAX_CHARACTER_BYTES'),
  "A login or a link's secret": () => named('api/sign-in.ts', 'MAX_ANONYMOUS_BODY_BYTES'),
  'Any other JSON body': () => named('runtime/request-body.ts', 'DEFAULT_MAX_BODY_BYTES'),
  'JSON, in a body or a frame': () => named('runtime/request-body.ts', 'MAX_JSON_DEPTH', 'MAX_JSON_VALUES'),
  'A comment': () => most(feedbackBodySchema, 'comment'),
  'A page of a list': () => [most(conversationQuerySchema, 'limit'), most(versionQuerySchema, 'limit')],
  'Failed logins from one address': () => [
    named('access/throttle.ts', 'windowMs', 'perTarget'),
    named('access/share-links.ts', 'PASSCODE_GUESSES'),
    named('access/throttle.ts', 'perAddress'),
  ],
  'Waiting logins': () => named('access/throttle.ts', 'maxWaiting'),

  // Connections
  'Before a credential': () => named(SOCKETS, 'authTimeoutMs', 'maxAnonymousBytes'),
  'A frame': () => [
    named(SOCKETS, 'maxFrameBytes'),
    named('protocols/realtime/webrtc/peer.ts', 'MAX_MESSAGE_BYTES'),
  ],
  'Frames a second': () => named(SOCKETS, 'framesPerSecond', 'frameBurst', 'framesPerSecondPerCredential'),
  'Waiting frames': () => named('protocols/socket-connection.ts', 'MAX_WAITING_FRAMES', 'MAX_WAITING_BYTES'),
  'Unread output': () => named(SOCKETS, 'maxUnsentBytes', 'maxTotalUnsentBytes'),
  'An unanswered ping': () => named(SOCKETS, 'pingIntervalMs'),
  Sockets: () => named(SOCKETS, 'maxSockets', 'maxSocketsPerCredential', 'maxSocketsPerVisitor'),
  WebRTC: () => named('protocols/realtime/webrtc/call-routes.ts', 'MAX_CALLS', 'MAX_OFFER_CHARACTERS'),
  'Open conversations': () => named('access/capacity.ts', 'DEFAULT_MAX_CONVERSATIONS'),
  'Conversations with speech': () =>
    named('access/capacity.ts', 'VOICES_PER_CORE', 'FEWEST_CORES', 'MOST_CORES', 'SILENCE_FREES_VOICE_MS'),

  // Characters and files
  'Description, motivation, style': () => [
    ...new Set(most(characterSchema, 'description', 'motivation', 'dialogue_style')),
  ],
  Knowledge: () => most(characterSchema, 'knowledge', 'knowledge.*.text'),
  Examples: () => most(characterSchema, 'examples', 'examples.*.reply'),
  Pronunciations: () => [
    largest(characterSchema, (size) => ({
      name: 'A',
      pronunciations: Object.fromEntries(Array.from({ length: size }, (_, n) => [n, 'a'])),
    })),
    most(characterSchema, 'pronunciations.<key>', 'pronunciations.*'),
  ],
  'Utilities at once': () => named('character/utilities/run.ts', 'MAX_UTILITIES_AT_ONCE'),
  'A template': () =>
    named(
      'character/template/render.ts',
      'maxSourceCharacters',
      'maxOutputCharacters',
      'maxSteps',
      'maxTimeMs',
      'maxMemoryBytes',
    ),
  'A file': () => named('character/files/read.ts', 'MAX_FILE_BYTES', 'MAX_YAML_CHARACTERS'),
  'A CHARX': () => named('character/files/cards/zip.ts', 'MAX_ENTRIES', 'MAX_ENTRY_BYTES'),
  'A portrait': () => [
    named('character/files/cards/card.ts', 'MAX_PORTRAIT_BYTES'),
    named('/web/editor/read-portrait.ts', 'MAX_FILE_BYTES', 'SIDE_PX'),
  ],
  'A sheet': () => named('character/files/sheet/csv.ts', 'rows', 'rowBytes', 'cells', 'linesAboveHeader'),
  'Exported audio': () => named('api/line-sheet/audio-zip.ts', 'MAX_AUDIO_BYTES'),

  // Goals
  'Their YAML': () => named('schema/yaml/yaml.ts', 'maxCharacters', 'maxDepth', 'maxValues'),
  Definitions: () => most(goalsSchema, 'goals', 'intents', 'entities', 'variables'),
  'A variable': () => named('schema/goals/variables.ts', 'maxNameCharacters', 'maxTextCharacters'),
  'An expression': () => most(goalsSchema, 'goals.*.when'),
  'A silence': () => [
    most(goalsSchema, 'goals.*.activation.silence').map((seconds) => seconds * 1000),
    named('conversation/turn/silence.ts', 'MAX_SILENCES_IN_A_ROW'),
  ],
  'Training phrases': () => [
    most(goalsSchema, 'intents.*.training_phrases'),
    named('schema/goals/check-names.ts', 'MAX_TRAINING_PHRASES'),
  ],
  'An entity': () => most(goalsSchema, 'entities.*.map_entries', 'entities.*.regex_entries'),
  'Regex time on a line': () => [
    named('character/understanding/entities/regex-entries.ts', 'REGEX_TIME_LIMIT_MS'),
    named('character/knowledge/keywords.ts', 'PATTERN_TIME_LIMIT_MS'),
  ],
  'What is matched of a line': () => [
    named('character/text/words.ts', 'MAX_MATCHED_CHARACTERS'),
    named('providers/embed/minilm.ts', 'MAX_TEXT_CHARS'),
  ],
  Clauses: () => [
    named(CLAUSES, 'MAX_CLAUSES'),
    named('character/understanding/clauses/self-correction.ts', 'MAX_CORRECTIONS'),
    named(CLAUSES, 'MAX_SPLIT_CHARACTERS'),
  ],
  'A second opinion': () => [
    named('character/understanding/second-opinion.ts', 'MAX_ASKED_CLAUSES'),
    most(characterSchema, 'second_opinion.deadline_ms'),
  ],
  'Problems reported': () => named('schema/text/problem.ts', 'MAX_PROBLEMS', 'MAX_EXAMINED'),
  'Idle goals in a trace': () => named('character/goals/idle.ts', 'MAX_IDLE_OUTCOMES'),
  Exploring: () => [
    named('character/explore/explore.ts', 'maxSeconds'),
    named('character/explore/search.ts', 'MAX_STATES'),
    named('character/explore/moves.ts', 'MAX_COMBINATIONS'),
    named('api/explorer.ts', 'MAX_CONCURRENT_SEARCHES'),
  ],
  'A play': () => [
    named('schema/api/exploration.ts', 'MAX_PLAY_STEPS'),
    named('scenario/explorer/word-play.ts', 'MAX_SEEDS'),
  ],
  "Visitors' paths": () => named('store/visitor-paths.ts', 'MAX_VISITS', 'MAX_TURNS'),
  'A scenario': () => [
    named(SCENARIO, 'MAX_SCENARIO_CHARACTERS'),
    most(scenarioSchema, 'steps', 'repeat'),
    named(SCENARIO, 'MAX_SET_VARIABLES'),
  ],
  'Scenario runs': () => [
    named('scenario/runner.ts', 'MAX_CONCURRENT_RUNS'),
    named('api/scenarios.ts', 'MAX_RUN_BYTES'),
    named('scenario/expectations.ts', 'PATTERN_LIMIT_MS'),
  ],

  // Conversations
  'A line': () => [
    named(HISTORY, 'MAX_LINE_CHARS'),
    most(lineSchema, ''),
    named('protocols/realtime/visitor.ts', 'MAX_LINE_CHARACTERS'),
  ],
  'An utterance': () => named('conversation/listening/turn-taking.ts', 'MAX_UTTERANCE_MS'),
  'Uncommitted audio': () => named('conversation/listening/listener.ts', 'MAX_BUFFERED_MS'),
  'A recording, decoded': () => named('audio/decoded-length.ts', 'MAX_DECODED_SECONDS', 'FULL_LENGTH_RATE'),
  History: () => [
    named(HISTORY, 'MAX_ITEMS', 'MAX_HISTORY_CHARS'),
    named('character/prompt/history.ts', 'MAX_HISTORY_ITEMS'),
    named('character/reply/choose.ts', 'MAX_UNSENT_ITEMS'),
    named(HISTORY, 'MESSAGES_WITH_IMAGES'),
  ],
  'A generated reply': () => [
    named('conversation/reply/round.ts', 'MAX_REPLY_CHARS'),
    named('conversation/reply/generate.ts', 'MAX_TOOL_ROUNDS'),
  ],
  'A `<break>`': () => named('speech-text/words/markup.ts', 'MAX_PAUSE_MS'),
  'Waiting triggers': () => named('conversation/turn/triggers.ts', 'MAX_WAITING_TRIGGERS'),
  'A replay': () => named('conversation/replay/replayer.ts', 'MAX_REPLAYED_TURNS'),
  "A user's id": () => most(userSchema, ''),
  'A memory': () =>
    named(
      'schema/conversation/memory.ts',
      'MAX_REMEMBERED_LINES',
      'MAX_REMEMBERED_LINE_CHARS',
      'MAX_REMEMBERED_VARIABLES',
    ),
  'Lines recalled for a turn': () => named('conversation/memory/recall.ts', 'MAX_RECALLED_LINES'),

  // Protocols
  'Realtime message': () => most(clientItemSchema, 'content', 'content.*.audio', 'content.*.image_url'),
  'Realtime session': () => [
    most(replyOptionsSchema, 'instructions', 'tools'),
    named('protocols/realtime/session-settings.ts', 'MAX_SETTING_CHARACTERS'),
  ],
  'Notes on ignored fields': () => named('protocols/game-client/ignored.ts', 'MAX_NOTES'),
  'Out-of-band responses': () => [
    named('conversation/turn/scheduler.ts', 'MAX_OUT_OF_BAND_TURNS'),
    most(standardClientEventSchema, 'response.input'),
  ],
  'Chat or interaction recording': () => named('protocols/game-client/recording.ts', 'MAX_RECORDING_BYTES'),
  'Chat `initialize`': () =>
    most(chatMessageSchema, 'mood', 'overrideNpcPrompt', 'forcedKnowledgeBricks', 'forcedKnowledgeBricks.*'),
  'Interaction configuration': () =>
    named('protocols/interact/configuration.ts', 'MAX_TEXT_LENGTH', 'MAX_VALUE_BYTES', 'MAX_UTILITIES'),
  'Interaction requests': () => [
    named('protocols/interact/requests.ts', 'MAX_KEYWORDS', 'MAX_IMPORTED_MESSAGES', 'MAX_REFERENCES'),
    named('protocols/interact/session.ts', 'MAX_RUNS_AT_ONCE'),
  ],
  Companion: () => [
    named('protocols/companion/image.ts', 'MAX_IMAGE_BYTES'),
    named('protocols/companion/routes.ts', 'DEFAULT_CHAT_CONCURRENCY'),
  ],
  'Text to synthesise': () => [
    named(VOICES, 'textChars'),
    named('protocols/speech/tts/prepare-speech.ts', 'MAX_SPEECH_SECONDS'),
  ],
  'A synthesis socket': () => [
    named('protocols/speech/tts/session.ts', 'MAX_CONTEXTS'),
    named('protocols/speech/tts/context.ts', 'MAX_WAITING_CHARS'),
  ],
  'Compressed streams': () => named('audio/encode.worker.ts', 'MAX_STREAMS'),
  'A transcription': () => [
    named('protocols/speech/stt/routes.ts', 'MAX_TRANSCRIPTION_BYTES'),
    most(transcriptionRequestSchema, 'prompt'),
  ],
  'Your own voices': () => [
    named(VOICES, 'storedVoices'),
    named('protocols/speech/voices/cloning.ts', 'MAX_SAMPLES'),
    named(VOICES, 'sampleBytes', 'sampleSeconds'),
  ],
  'A chat completion': () => [
    named('protocols/speech/completions/routes.ts', 'MAX_BODY_BYTES'),
    most(completionSchema, 'messages', 'stop.*'),
    largest(completionSchema, (size) => ({
      messages: [{ role: 'user', content: 'a' }],
      stop: Array(size).fill('a'),
    })),
  ],

  // Engines
  'A built-in engine': () => [
    named('runtime/worker.ts', 'maxQueued'),
    named('providers/built-in/engines.ts', 'maxQueued'),
    named('runtime/worker.ts', 'hungMs'),
  ],
  'Stored phrase vectors': () => named('store/vectors.ts', 'MAX_VECTOR_BYTES'),
  Vocabulary: () => [
    named(VOCABULARY, 'MAX_TERMS'),
    named('providers/stt/local/moonshine.ts', 'MAX_TERM_CHARS'),
    named(VOCABULARY, 'MAX_PROMPT_CHARS'),
  ],
  'A term to respell': () => named(VOCABULARY, 'MIN_TERM_LETTERS', 'MAX_TERM_WORDS'),
  'Key terms for a provider': () => named('providers/stt/remote/key-terms.ts', 'MAX_TERMS', 'MAX_CHARACTERS'),
  'Providers, profiles, routers': () =>
    named('schema/providers/providers.ts', 'MAX_ENTRIES', 'MAX_ROUTER_TARGETS'),
  "A provider's settings": () => [
    largest(entryNameSchema, (size) => 'a'.repeat(size)),
    most(providerBodySchema, 'use.llm', 'url', 'key'),
  ],
  "A provider's reply": () => [
    named('providers/remote/http.ts', 'MAX_REPLY_BYTES', 'MAX_MESSAGE_BYTES'),
    named('providers/tts/remote/audio-body.ts', 'MAX_COMPRESSED_BYTES'),
  ],
  'A download': () =>
    named('providers/models/download.ts', 'MAX_DOWNLOAD_BYTES', 'MAX_REDIRECTS', 'STALL_MS'),
  'An archive': () =>
    named('providers/models/unpack.ts', 'MAX_ARCHIVE_ENTRIES', 'MAX_GROWTH', 'ALWAYS_ALLOWED_BYTES'),
  'Local models': () => [
    named('providers/models/manager.ts', 'MAX_WAITING_INSTALLS'),
    named('providers/models/model-worker.ts', 'maxQueued'),
  ],
  'A local language model': () =>
    named('providers/llm/llama.worker.ts', 'MAX_CONTEXT_TOKENS', 'DEFAULT_MAX_TOKENS'),

  // Pages
  'An image to show': () => named('/web/stage/snapshot.ts', 'MAX_IMAGE_FILE_MB', 'MAX_EDGE_PX'),
  'Shown at once': () => [
    named('/web/stage/transcript.tsx', 'PAGE_LINES'),
    named('/web/editor/history/character-diff.tsx', 'MAX_LINES'),
    named('/web/inspector/match-view.tsx', 'SHOWN_CANDIDATES'),
  ],
  'The inbox': () => [
    named('schema/api/inbox.ts', 'MISSED_LINES_WINDOW'),
    named('api/inbox.ts', 'MAX_GROUPED_WORDINGS'),
    named('/web/inbox/inbox.page.tsx', 'ROWS'),
  ],
  'Raw events': () => [
    named('/web/session/event-log.ts', 'MAX_LOGGED_EVENTS'),
    named('/web/inspector/events-panel.tsx', 'SHOWN_EVENTS'),
  ],
  "A demo page's first script": () => named('/scripts/demo-budget.ts', 'DEMO_SCRIPT_BUDGET_BYTES'),
};
