const SIDE_PX = 384;
const MAX_FILE_BYTES = 30 * 2 ** 20;

/** Crops a picture to a small square, since a portrait travels inside every version of its character. */
export async function readPortrait(file: File): Promise<string> {
  if (file.size > MAX_FILE_BYTES) throw new Error(`${file.name} is larger than 30 MB, which is the limit.`);
  const picture = await createImageBitmap(file).catch(() => {
    throw new Error(`${file.name} is not a picture that this browser can read. Use PNG, JPEG or WebP.`);
  });
  const side = Math.min(picture.width, picture.height);
  const canvas = document.createElement('canvas');
  canvas.width = canvas.height = Math.min(side, SIDE_PX);
  const context = canvas.getContext('2d');
  if (!context) throw new Error('This browser cannot resize pictures.');
  context.imageSmoothingQuality = 'high';
  // In a tall picture the face is nearer the top.
  context.drawImage(
    picture,
    (picture.width - side) / 2,
    (picture.height - side) / 4,
    side,
    side,
    0,
    0,
    canvas.width,
    canvas.height,
  );
  return canvas.toDataURL('image/webp', 0.85);
}
