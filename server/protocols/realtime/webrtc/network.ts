import { isIP } from 'node:net';
import { z } from 'zod';
import { TablereadError } from '../../../runtime/errors.ts';
import { parseJson } from '../../../runtime/request-body.ts';

const iceUrl = z.string().regex(/^(stuns?|turns?):\S+$/);
const iceServersSchema = z.array(
  z.object({
    urls: z.union([iceUrl, z.array(iceUrl)]),
    username: z.string().optional(),
    credential: z.string().optional(),
  }),
);
const port = z.coerce.number<string>().int().min(1024).max(65_535);
const portsSchema = z.tuple([port, port]).refine(([first, last]) => first < last);
const addressesSchema = z.array(z.string().refine(isIP));

export interface CallNetwork {
  /** For clients. The server itself never contacts them. */
  iceServers: z.output<typeof iceServersSchema>;
  /** Where clients are told to send media. Empty means the address that their request came in on. */
  addresses: string[];
  ports: [number, number] | undefined;
}

/** Throws `invalid_setting`, naming the variable. */
export function readCallNetwork(env: Record<string, string | undefined>): CallNetwork {
  function read<T>(name: string, expected: string, parse: (text: string) => T): T | undefined {
    const text = env[name]?.trim();
    try {
      return text ? parse(text) : undefined;
    } catch {
      throw new TablereadError('invalid_setting', `${name} must be ${expected}.`, { status: 500 });
    }
  }
  const list = (text: string): string[] => text.split(',').map((entry) => entry.trim());

  const iceServers = read('TABLEREAD_ICE_SERVERS', 'a list of stun: or turn: URLs, or a JSON array', (text) =>
    iceServersSchema.parse(text.startsWith('[') ? parseJson(text) : [{ urls: list(text) }]),
  );
  const addresses = read('TABLEREAD_WEBRTC_ADDRESSES', 'a list of IP addresses', (text) =>
    addressesSchema.parse(list(text)),
  );
  const ports = read('TABLEREAD_WEBRTC_PORTS', 'a range such as 50000-50200', (text) =>
    portsSchema.parse(text.split('-')),
  );
  return { iceServers: iceServers ?? [], addresses: addresses ?? [], ports };
}
