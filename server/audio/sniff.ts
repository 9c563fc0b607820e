import { isWav } from './wav.ts';

export type CompressedFormat = 'mp3' | 'flac' | 'ogg_opus' | 'ogg_vorbis' | 'webm';

export const FORMAT_NAMES: Record<CompressedFormat, string> = {
  mp3: 'MP3',
  flac: 'FLAC',
  ogg_opus: 'Ogg Opus',
  ogg_vorbis: 'Ogg Vorbis',
  webm: 'WebM',
};

const MPEG1_KILOBITS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_KILOBITS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG1_RATES = [44_100, 48_000, 32_000];
/** By the header's version bits: MPEG 2.5, reserved, MPEG 2, MPEG 1. */
const RATE_DIVISORS = [4, 0, 2, 1];

/** The length of the Layer III frame at `offset`, or 0 if there is none. */
function mp3FrameBytes(bytes: Uint8Array, offset: number): number {
  const [sync, layout = 0, rates = 0] = bytes.subarray(offset, offset + 3);
  const divisor = RATE_DIVISORS[(layout >> 3) & 3];
  const kilobits = (divisor === 1 ? MPEG1_KILOBITS : MPEG2_KILOBITS)[rates >> 4];
  const rate = MPEG1_RATES[(rates >> 2) & 3];
  if (sync !== 0xff || (layout & 0xe6) !== 0xe2 || !divisor || !kilobits || !rate) return 0;
  return Math.floor(((divisor === 1 ? 144_000 : 72_000) * kilobits * divisor) / rate) + ((rates >> 1) & 1);
}

/** Quiet PCM often starts with what looks like one frame header, so it takes three in a row. */
function isMp3(bytes: Uint8Array): boolean {
  let offset = 0;
  for (let frame = 0; frame < 3; frame++) {
    if (frame === 2 && offset + 3 > bytes.length) return true;
    const length = mp3FrameBytes(bytes, offset);
    if (length === 0 || bytes[offset + 1] !== bytes[1]) return false;
    offset += length;
  }
  return true;
}

/** `other` names a format that is recognised and not supported. */
export function sniffAudio(bytes: Uint8Array): 'wav' | CompressedFormat | { other: string } | undefined {
  const head = Buffer.from(bytes.subarray(0, 64)).toString('latin1');
  if (isWav(bytes)) return 'wav';
  if (head.startsWith('fLaC')) return 'flac';
  if (head.startsWith('\x1a\x45\xdf\xa3')) return 'webm';
  if (head.startsWith('OggS')) {
    if (head.includes('OpusHead')) return 'ogg_opus';
    return head.includes('\x01vorbis') ? 'ogg_vorbis' : { other: 'Ogg without an Opus or Vorbis header' };
  }
  if ((head.startsWith('ID3') && (bytes[3] ?? 0) <= 4 && bytes[4] === 0) || isMp3(bytes)) return 'mp3';
  if (head.startsWith('ftyp', 4)) return { other: 'MP4 or M4A' };
  if (/^FORM.{4}AIF/s.test(head)) return { other: 'AIFF' };
  if (head.startsWith('RIFF')) return { other: 'RIFF without a WAVE header' };
  return undefined;
}
