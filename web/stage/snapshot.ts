export const MAX_IMAGE_FILE_MB = 30;
/** Vision models scale anything larger down themselves. */
const MAX_EDGE_PX = 1280;
const JPEG_QUALITY = 0.85;

export function toJpegDataUrl(source: CanvasImageSource, width: number, height: number): string {
  const scale = Math.min(1, MAX_EDGE_PX / Math.max(width, height));
  const canvas = document.createElement('canvas');
  canvas.width = Math.max(1, Math.round(width * scale));
  canvas.height = Math.max(1, Math.round(height * scale));
  const context = canvas.getContext('2d');
  if (!context) throw new Error('The browser could not draw the image.');
  context.fillStyle = '#fff';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(source, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/jpeg', JPEG_QUALITY);
}

export async function readImageFile(file: File): Promise<string> {
  if (file.size > MAX_IMAGE_FILE_MB * 1024 * 1024)
    throw new Error(`${file.name} is larger than ${MAX_IMAGE_FILE_MB} MB.`);
  const bitmap = await createImageBitmap(file).catch(() => {
    throw new Error(`${file.name} is not an image that this browser can read. Use PNG, JPEG, WebP or GIF.`);
  });
  const url = toJpegDataUrl(bitmap, bitmap.width, bitmap.height);
  bitmap.close();
  return url;
}
