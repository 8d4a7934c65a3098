// Colours for the three languages, by their words alone.
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";
import type { Language } from "../protocol";

/** What is open, innermost last: a string, a record, any other bracket of TyCO, or a Pict comment. */
type Open = ('"' | "#{" | "(" | "{-")[];
type Rules = [RegExp, string | null][];

const NAME = /^[\p{L}_][\p{L}\d_']*/u;
const NUMBER = /^(0[xX][\da-fA-F_]+|0[bB][01_]+|\d[\d_]*(\.\d+)?([eE][-+]?\d+)?)/;
const CHARACTER = /^'([^'\\]|\\[^']+|\\')'/u;
const FIELD = /^\p{Ll}[\p{L}\d_']*(?=\s*:)/u;
const ABCL_NAME = /^[-+*/<>=?_&%$\p{L}][-+*/<>=?_&%$!.\p{L}\d]*/u;

function words(list: string): RegExp {
  return new RegExp(`^(${list.replaceAll(" ", "|")})(?![\\p{L}\\d_'])`, "u");
}

const RULES: Record<Language, Rules> = {
  tyco: [
    [/^(--|#!\/).*/, "comment"],
    [/^\.\./, "labelName"],
    // A field may be a reserved word.
    [/^\.\p{Ll}[\p{L}\d_']*/u, "propertyName"],
    [/^(type(?=\s+\p{L}[\p{L}\d_']*\s*[=(])|private(?=\s+type\b))/u, "keyword"],
    [words("_ and branch def else if in inaction into let new not or then"), "keyword"],
    [/^(fun(?=\s*\()|import(?=\s*")|private(?=\s+def\b)|(spawn|as|at)(?=\s+\p{L}))/u, "keyword"],
    [words("true false"), "number"],
    [/^[!#]\p{Ll}[\p{L}\d_']*/u, "labelName"],
    [/^\p{Lu}[\p{L}\d_']*/u, "typeName"],
    [/^((bool|float|int|string)(?![\p{L}\d_'.!?:[])|(array|dict|list)(?=\())/u, "typeName"],
    [NAME, null],
    [NUMBER, "number"],
    [CHARACTER, "string"],
    [/^([!?|;]|=>|#(?=\[))/, "labelName"],
  ],
  pi: [
    [words("and def else fun if import in local new now rec record run then Top type val where with"), "keyword"],
    [words("true false"), "number"],
    [/^\p{Lu}[\p{L}\d_']*/u, "typeName"],
    [NAME, null],
    [NUMBER, "number"],
    [CHARACTER, "string"],
    [/^(\?\*|[!?^|\\])/, "labelName"],
  ],
  abcl: [
    [/^;.*/, "comment"],
    [/^(:=|<==?|==?>)(?=\s|$)|^[!@]/, "keyword"],
    [/^:[^\s()[\]";]+/, "labelName"],
    [/^-?\d+(\.\d+)?([eE][-+]?\d+)?/, "number"],
    [/^(true|false)(?=[\s)\]]|$)/, "number"],
    [/^(int|real|bool|string|[\w-]+-o)(?=[\s)\]]|$)/, "typeName"],
    [ABCL_NAME, null],
  ],
};
const ABCL_FORM =
  /^(and|class|deftype|if|interface|let|match|new|obj|obj-msg|or|progn|script|state|the|union|wait-for|while)(?=\s|$)/;

function inString(language: Language, stream: StringStream, open: Open): string {
  if (language === "tyco" && stream.match("\\(")) open.push("(");
  else if (stream.eat('"')) open.pop();
  else stream.match(/^(\\.?|[^"\\]+)/);
  return "string";
}

function inComment(stream: StringStream, open: Open): string {
  if (stream.match("{-")) open.push("{-");
  else if (stream.match("-}")) open.pop();
  else stream.next();
  return "comment";
}

/** Follows TyCO's brackets, to tell a record's fields and the end of a string's hole. */
function bracket(stream: StringStream, open: Open): string | null {
  if (stream.match("#{")) {
    open.push("#{");
    return "labelName";
  }
  const character = stream.next() ?? "";
  if ("([{".includes(character)) open.push("(");
  else if (")]}".includes(character) && open.pop() === "#{") return "labelName";
  return open.at(-1) === '"' ? "string" : null;
}

function token(language: Language, stream: StringStream, open: Open): string | null {
  const inner = open.at(-1);
  if (inner === '"') return inString(language, stream, open);
  if (inner === "{-" || (language === "pi" && stream.match("{-", false))) return inComment(stream, open);
  if (stream.eat('"')) {
    open.push('"');
    return "string";
  }
  const startsForm = /[([]/.test(stream.string.charAt(stream.pos - 1));
  if (language === "abcl" && startsForm && stream.match(ABCL_FORM)) return "keyword";
  if (inner === "#{" && stream.match(FIELD)) return "propertyName";
  for (const [pattern, style] of RULES[language]) if (stream.match(pattern)) return style;
  if (language === "tyco") return bracket(stream, open);
  stream.next();
  return null;
}

const COMMENTS = { tyco: { line: "--" }, pi: { block: { open: "{-", close: "-}" } }, abcl: { line: ";" } };

export function syntax(language: Language): StreamLanguage<Open> {
  return StreamLanguage.define<Open>({
    startState: () => [],
    copyState: (open) => [...open],
    token: (stream, open) => token(language, stream, open),
    languageData: { commentTokens: COMMENTS[language] },
  });
}

export const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.comment, color: "var(--quiet)", fontStyle: "italic" },
    { tag: tags.keyword, color: "var(--keyword)" },
    { tag: tags.string, color: "var(--string)" },
    { tag: tags.number, color: "var(--number)" },
    { tag: tags.typeName, color: "var(--name)" },
    { tag: tags.propertyName, color: "var(--warn)" },
    { tag: tags.labelName, color: "var(--accent)" },
  ]),
);
