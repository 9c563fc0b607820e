/** What a conversation has changed about its character. Plain JSON, stored with the conversation. */
export interface CharacterState {
  /** With `turn`, this fixes every random choice. */
  seed: number;
  turn: number;
}

export function initialState(seed: number): CharacterState {
  return { seed, turn: 0 };
}
