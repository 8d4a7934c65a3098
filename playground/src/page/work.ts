// A program with its settings, and the user's own programs in the browser's storage. Examples and
// links are never written there: the first change to one makes a new draft, so none is overwritten.
import type { Program } from "../protocol";

export interface Work extends Program {
  name: string;
  input: string;
  fifo: boolean;
}

const DRAFT = "tyco.draft.";
const CURRENT = "tyco.current";

/** The work in a value that comes from outside, if it has one. */
export function asWork(value: unknown): Work | undefined {
  const { name, language, source, input, fifo } = Object(value) as Record<string, unknown>;
  if (language !== "tyco" && language !== "pi" && language !== "abcl") return undefined;
  if (typeof name !== "string" || typeof source !== "string" || typeof input !== "string") return undefined;
  return { name: name.slice(0, 60), language, source, input, fifo: fifo === true };
}

export function sameWork(a: Work, b: Work): boolean {
  return a.language === b.language && a.source === b.source && a.input === b.input && a.fifo === b.fifo;
}

/** A browser may refuse storage, and what is in it may be damaged. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export interface Draft {
  key: string;
  work: Work;
  /** What the user has called it, or else empty. */
  title: string;
  edited: number;
}

export function isDraft(key: string): boolean {
  return key.startsWith(DRAFT);
}

export class Drafts {
  /** Those that the browser would not store. They last as long as the page. */
  readonly unsaved = new Map<string, Draft>();

  /** A draft of version 0.1 has no title and no time, but its key says when it was begun. */
  get(key: string): Draft | undefined {
    if (this.unsaved.has(key) || !isDraft(key)) return this.unsaved.get(key);
    const stored = Object(attempt(() => JSON.parse(localStorage.getItem(key) ?? ""))) as Record<string, unknown>;
    const work = asWork(stored);
    const title = typeof stored.title === "string" ? stored.title : "";
    const edited = typeof stored.edited === "number" ? stored.edited : parseInt(key.slice(DRAFT.length)) || 0;
    return work && { key, work, title, edited };
  }

  /** The one that was edited last comes first. */
  all(): Draft[] {
    const keys = new Set([...(attempt(() => Object.keys(localStorage)) ?? []), ...this.unsaved.keys()]);
    return [...keys].flatMap((key) => this.get(key) ?? []).sort((a, b) => b.edited - a.edited);
  }

  /** Saves a change, and returns its key: a new one, unless the old holds what was changed.
   * So a tab that has missed another's edit does not overwrite it. */
  save(oldKey: string, before: Work, work: Work): string {
    const stored = this.get(oldKey);
    const key = stored && sameWork(stored.work, before) ? oldKey : `${DRAFT}${Date.now()}.${Math.random()}`;
    this.put({ key, work, title: stored?.title ?? "", edited: Date.now() });
    return key;
  }

  put(draft: Draft): void {
    const { key, work, title, edited } = draft;
    this.unsaved.set(key, draft);
    attempt(() => {
      localStorage.setItem(key, JSON.stringify({ ...work, title, edited }));
      this.unsaved.delete(key);
    });
  }

  delete(key: string): void {
    this.unsaved.delete(key);
    attempt(() => localStorage.removeItem(key));
  }
}

/** What this tab has open, for a reload: its key in the menu, and the page of the tour or -1. */
export function remember(key: string, page: number): void {
  attempt(() => sessionStorage.setItem(CURRENT, `${page} ${key}`));
}

export function recall(): { key: string; page: number } | undefined {
  const [page, key] = attempt(() => sessionStorage.getItem(CURRENT))?.split(" ") ?? [];
  return key ? { key, page: Number(page) } : undefined;
}
