import { expect, it } from 'vitest';
import { readPortrait } from './read-portrait.ts';

it('refuses a picture past 30 MB before decoding it', async () => {
  const file = new File([new Uint8Array(30 * 2 ** 20 + 1)], 'poster.png');
  await expect(readPortrait(file)).rejects.toThrow('poster.png is larger than 30 MB');
});
