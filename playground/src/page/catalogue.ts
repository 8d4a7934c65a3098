// The menu of programs: the user's drafts, the examples and the tour's.
import { byId, shorten } from "./dom";
import type { Draft, Work } from "./work";

// build.js fills these in.
declare const EXAMPLES: Work[], CLASSICS: Work[], PROTOCOLS: Work[], SIMULATIONS: Work[], TOUR: Work[];

const BLANK: Work = { name: "untitled", language: "tyco", source: "", input: "", fifo: false };
const GROUPS = [
  { label: "New", prefix: "new/", works: [BLANK] },
  { label: "Examples", prefix: "examples/", works: EXAMPLES },
  { label: "Classic problems", prefix: "classic/", works: CLASSICS },
  { label: "Protocols", prefix: "protocols/", works: PROTOCOLS },
  { label: "To simulate", prefix: "simulations/", works: SIMULATIONS },
  { label: "Tour", prefix: "tour/", works: TOUR },
];

/** An open program that is stored nowhere has one of these keys, and an entry only while it is open. */
const UNSTORED = new Map([["link", "From a link"], ["deleted", "Deleted in another tab"]]);

export function builtIn(key: string): Work | undefined {
  return GROUPS.flatMap(({ prefix, works }) => works.filter(({ name }) => prefix + name === key))[0];
}

function group(label: string, options: HTMLOptionElement[]): HTMLElement[] {
  const element = document.createElement("optgroup");
  element.label = label;
  element.append(...options);
  return options.length ? [element] : [];
}

/** A draft with no title goes by the program that it came from, or else by its first line. */
function nameOf({ title, work }: Draft): string {
  const firstLine = work.name === BLANK.name && /[\p{L}\p{N}].*/u.exec(work.source)?.[0];
  return title || (firstLine ? shorten(firstLine, 28) : `My ${work.name.replace(/\.\w+$/, "")}`);
}

/** Drafts of one name are numbered by their keys, which is the order in which they were begun. */
function draftOptions(drafts: Draft[]): HTMLOptionElement[] {
  const named = drafts.map((draft) => ({ ...draft, name: nameOf(draft) }));
  return named.map(({ key, name, edited }) => {
    const earlier = named.filter((other) => other.name === name && other.key < key).length;
    const when = new Date(edited).toLocaleString([], { month: "short", day: "numeric",
      hour: "numeric", minute: "2-digit" });
    return new Option(`${name}${earlier ? ` (${earlier + 1})` : ""} · ${when}`, key);
  });
}

export function fillMenu(drafts: Draft[], current: string): void {
  const menu = byId<HTMLSelectElement>("menu");
  menu.replaceChildren(
    ...(UNSTORED.has(current) ? [new Option(UNSTORED.get(current), current)] : []),
    ...group("Your programs", draftOptions(drafts)),
    ...GROUPS.flatMap(({ label, prefix, works }) =>
      group(label, works.map(({ name }) => new Option(name, prefix + name)))),
  );
  menu.value = current;
  byId("rename").hidden = byId("delete").hidden = !drafts.some(({ key }) => key === current);
}
