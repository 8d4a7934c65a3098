// Share links. The fragment is "#z=" and deflated JSON in base64url; no server ever sees it.
import { asWork, type Work } from "./work";

/** A simulated run, and whether all of its events are drawn. */
export interface Seed {
  seed: string;
  everything: boolean;
}

/** An outcome, by its schedule, and a step of it. */
export interface Moment {
  schedule: string;
  step: number;
  /** In place of the schedule, which is then empty. */
  run?: Seed;
}

export interface Shared {
  work: Work;
  moment?: Moment;
}

const PREFIX = "#z=";
const MAX_FRAGMENT = 100_000;
const MAX_BYTES = 1_000_000;

class TooLarge extends Error {}

async function convert(bytes: Uint8Array<ArrayBuffer>, how: CompressionStream): Promise<Blob> {
  const reader = new Blob([bytes]).stream().pipeThrough(how).getReader();
  const chunks = [];
  let size = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MAX_BYTES) throw new TooLarge();
    chunks.push(chunk.value);
  }
  return new Blob(chunks);
}

/** Undefined if the program is too large for a link. */
export async function toFragment({ work, moment }: Shared): Promise<string | undefined> {
  const bytes = new TextEncoder().encode(JSON.stringify({ ...work, ...moment }));
  if (bytes.length > MAX_BYTES) return undefined;
  const packed = new Uint8Array(await (await convert(bytes, new CompressionStream("deflate"))).arrayBuffer());
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return fragment.length > MAX_FRAGMENT ? undefined : fragment;
}

async function unpack(fragment: string): Promise<Shared> {
  if (fragment.length > MAX_FRAGMENT) throw new TooLarge();
  const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
  const value = JSON.parse(await (await convert(bytes, new DecompressionStream("deflate"))).text());
  const work = asWork(value);
  if (!work || !fragment.startsWith(PREFIX)) throw new Error("no program");
  const { schedule, step, run } = value as Record<string, unknown>;
  if (typeof schedule !== "string") return { work };
  const moment: Moment = { schedule, step: Number.isInteger(step) ? Number(step) : 0 };
  const { seed, everything } = Object(run) as Record<string, unknown>;
  if (typeof seed === "string") moment.run = { seed, everything: everything === true };
  return { work, moment };
}

/** What a link holds, or why it cannot be opened. */
export async function fromFragment(fragment: string): Promise<Shared | string> {
  try {
    return await unpack(fragment);
  } catch (error) {
    return error instanceof TooLarge
      ? "This link holds a program that is too large to open."
      : "This link is damaged, perhaps cut short when it was copied. Ask for it again.";
  }
}
