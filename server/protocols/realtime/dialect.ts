/** Where the three routes differ. */
export interface Dialect {
  /** Whether input transcription events are sent before the client asks for them. */
  transcribes: boolean;
  ignoresUnknownFields: boolean;
  /** What a switch to `server_vad` starts from. */
  serverVad: { prefix_padding_ms: number; silence_duration_ms: number };
}

export const OPENAI_DIALECT: Dialect = {
  transcribes: false,
  ignoresUnknownFields: false,
  serverVad: { prefix_padding_ms: 300, silence_duration_ms: 500 },
};

export const INWORLD_DIALECT: Dialect = {
  transcribes: true,
  ignoresUnknownFields: true,
  serverVad: { prefix_padding_ms: 200, silence_duration_ms: 1000 },
};

export const PAGE_DIALECT: Dialect = { ...OPENAI_DIALECT, transcribes: true };
