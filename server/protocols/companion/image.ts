import { TablereadError } from '../../runtime/errors.ts';

export const MAX_IMAGE_BYTES = 5 * 2 ** 20;

const SIGNATURES = { png: /^\x89PNG/, jpeg: /^\xff\xd8\xff/, webp: /^RIFF.{4}WEBP/s, gif: /^GIF8/ };

/** Labels the image by its bytes: a camera frame's declared type is often wrong, and models check. */
export function imageDataUrl(bytes: Buffer): string {
  if (bytes.length > MAX_IMAGE_BYTES) {
    throw new TablereadError('image_too_large', `An image holds at most ${MAX_IMAGE_BYTES / 2 ** 20} MiB.`, {
      status: 413,
    });
  }
  const start = bytes.toString('latin1', 0, 12);
  const [type] = Object.entries(SIGNATURES).find(([, signature]) => signature.test(start)) ?? [];
  if (!type) throw new TablereadError('invalid_image', 'The image is not a PNG, JPEG, WebP or GIF.');
  return `data:image/${type};base64,${bytes.toString('base64')}`;
}
