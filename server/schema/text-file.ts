// Bytes 0x80 to 0x9F. Some Node 20 releases decode `windows-1252` as Latin-1, which loses these.
const WINDOWS_1252_HIGH = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';
const SEQUENCE_OR_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, the zero half of each ASCII character gives the order away.
  const head = bytes.subarray(0, 400);
  const zerosAt = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zerosAt(1) > head.length / 4) return 'utf-16le';
  if (zerosAt(0) > head.length / 4) return 'utf-16be';
  return undefined;
}

/** Windows-1252, or UTF-8 with a few such bytes pasted in. */
function decodeLegacy(bytes: Uint8Array): string {
  let raw = '';
  for (let at = 0; at < bytes.length; at += 8192)
    raw += String.fromCharCode(...bytes.subarray(at, at + 8192));
  const single = (byte: string): string => WINDOWS_1252_HIGH[byte.charCodeAt(0) - 0x80] ?? byte;
  let lead = 0;
  for (const [found] of raw.matchAll(SEQUENCE_OR_BYTE)) lead += found.length > 1 ? 1 : -1;
  if (lead <= 0) return raw.replace(/[\x80-\x9f]/g, single);
  const utf8 = new TextDecoder();
  return raw.replace(SEQUENCE_OR_BYTE, (found) =>
    found.length > 1 ? utf8.decode(Uint8Array.from(found, (byte) => byte.charCodeAt(0))) : single(found),
  );
}

function decode(bytes: Uint8Array): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decodeLegacy(bytes);
  }
}

/** Reads UTF-8, UTF-16 or Windows-1252, and gives text with no byte-order mark and `\n` line ends. */
export function decodeTextFile(bytes: Uint8Array): string {
  return decode(bytes)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\r\n|\r\n?/g, '\n')
    .normalize('NFC');
}
