import { afterEach, expect, test, vi } from 'vitest';
import { MAX_IMAGE_FILE_MB, readImageFile } from './snapshot.ts';

afterEach(() => vi.unstubAllGlobals());

test('a file past the limit is refused by name before it is decoded, and the next is scaled down', async () => {
  const decode = vi.fn(async () => ({ width: 4000, height: 3000, close() {} }));
  const canvas = { getContext: () => ({ fillRect() {}, drawImage() {} }), toDataURL: () => 'data:' };
  vi.stubGlobal('createImageBitmap', decode);
  vi.stubGlobal('document', { createElement: () => canvas });
  const limit = MAX_IMAGE_FILE_MB * 1024 * 1024;

  await expect(readImageFile({ name: 'scan.png', size: limit + 1 })).rejects.toThrow(
    'scan.png is larger than 30 MB',
  );
  expect(decode).not.toHaveBeenCalled();
  await readImageFile({ name: 'photo.jpg', size: limit });
  expect(canvas).toMatchObject({ width: 1280, height: 960 });
});
