import { useEffect } from 'react';
import { type Resource, useResource } from '../api/use-resource.ts';
import { session } from '../session/studio-session.ts';
import { selectCharacter, useCharacterId } from './router.tsx';

const LAST_CHARACTER_KEY = 'tableread.character';

export type CharacterList = { characters: { id: string }[] };

/** Keeps the session on the character in the URL, and picks one when the URL names none. */
export function useOpenCharacter(): Resource<CharacterList> {
  const characterId = useCharacterId();
  const list = useResource<CharacterList>(characterId ? null : '/api/characters');
  const characters = list.data?.characters;

  useEffect(() => {
    if (characterId || !characters) return;
    const chosen =
      characters.find(({ id }) => id === localStorage.getItem(LAST_CHARACTER_KEY)) ?? characters[0];
    if (chosen) selectCharacter(chosen.id, { replace: true });
  }, [characterId, characters]);

  useEffect(() => {
    if (characterId) localStorage.setItem(LAST_CHARACTER_KEY, characterId);
    session.open(characterId);
  }, [characterId]);

  useEffect(() => () => session.open(null), []);
  return list;
}
