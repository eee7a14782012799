// A whole program in a link's fragment, which a browser sends to no server.

import { SYSTEMS, type Bytes, type Program } from './types';

/** Four times the largest machine's memory. */
const MOST_BYTES = 256 * 1024;
const TOO_BIG = `it is larger than the limit of ${MOST_BYTES / 1024} KB`;

export async function linkTo({ system, text }: Program): Promise<string> {
  const plain = new Blob([text]);
  if (plain.size > MOST_BYTES) throw new Error(`This program cannot go in a link: ${TOO_BIG}.`);
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream('deflate-raw'))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(''));
  const packedText = base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return new URL(`#system=${system}&z=${packedText}`, location.href).href;
}

/** A plus stays a plus, unlike in a query: listings are full of them. */
function fields(fragment: string): Map<string, string> {
  const pairs = fragment.replace(/^#/, '').split('&');
  return new Map(pairs.map((pair) => [pair.split('=', 1)[0] ?? '', pair.slice(pair.indexOf('=') + 1)]));
}

export function holdsProgram(fragment: string): boolean {
  return fields(fragment).has('z') || fields(fragment).has('text');
}

/** The system is null if the link leaves it to be detected. */
export async function readLink(fragment: string): Promise<{ system: Program['system'] | null; contents: Bytes }> {
  const found = fields(fragment);
  const name = found.get('system')?.toLowerCase();
  const system = SYSTEMS.find((known) => known === name) ?? null;
  if (name !== undefined && system === null) throw new Error(`its system is not one of ${SYSTEMS.join(', ')}`);
  const packed = found.get('z');
  const contents = packed === undefined ? percentDecoded(found.get('text') ?? '') : await unpack(packed);
  if (contents.length > MOST_BYTES) throw new Error(TOO_BIG);
  return { system, contents };
}

/** A % that starts no escape stands for itself, as in `A%=1`. */
function percentDecoded(text: string): Bytes {
  const encoder = new TextEncoder();
  const pieces = text.split(/(%[0-9a-f]{2})/i);
  return Uint8Array.from(pieces.flatMap((piece, index) => (index % 2 ? [parseInt(piece.slice(1), 16)] : [...encoder.encode(piece)])));
}

/** Stops as soon as the limit is passed, however much more there would be. */
async function unpack(packed: string): Promise<Bytes> {
  const pieces: Bytes[] = [];
  let size = 0;
  try {
    const bytes = Uint8Array.from(atob(packed.replaceAll('-', '+').replaceAll('_', '/')), (code) => code.charCodeAt(0));
    const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw')).getReader();
    while (size <= MOST_BYTES) {
      const { value } = await reader.read();
      if (!value) break;
      pieces.push(value);
      size += value.length;
    }
    await reader.cancel();
  } catch {
    throw new Error('it is cut short or damaged');
  }
  return new Uint8Array(await new Blob(pieces).arrayBuffer());
}
