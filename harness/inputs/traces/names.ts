// The names of functions, from what a recorder writes to what a programmer would say.

const CLOSERS: Readonly<Record<string, string>> = { "<": ">", "(": ")", "[": "]", "{": "}" };
const RUST_ESCAPES: Readonly<Record<string, string>> = { LT: "<", GT: ">", LP: "(", RP: ")", RF: "&", BP: "*", C: "," };
const LAMBDA = "{lambda}";
const OPERATOR = /operator\s*(\(\)|(new|delete)(\[\])?|\[\]|[-+*/%^&|~!=<>,]+|(?<= )[\w:]+(?: [\w:]+)*[*&]*)/y;

/** The place after the bracket that closes the one at `start`. */
function endOfGroup(text: string, start: number): number {
  const [opener, closer] = [text[start], CLOSERS[text[start]]];
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    if (text[at] === opener) depth++;
    else if (text[at] === closer && text[at - 1] !== "-" && --depth === 0) return at + 1;
  }
  return text.length;
}

/** Rust's older mangling, as `_ZN3app5parse17h0123456789abcdefE` or half undone by a demangler for C++. */
function fromLegacyRust(name: string): string {
  const path = /^_ZN.*17h[\da-f]{16}E/.test(name) ? identifiersIn(name.slice(3)).join("::") : name;
  return path
    .replace(/::h[\da-f]{16}\b.*$/, "")
    .replace(/(^|::)_(?=\$)/g, "$1")
    .replace(/\$(?:u([\da-f]{2})|([A-Z]{1,2}))\$/g, (whole, code, sign) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (RUST_ESCAPES[sign] ?? whole),
    )
    .replaceAll("..", "::");
}

/** The words of a mangled name, each of which follows its length. */
function identifiersIn(mangled: string, skipped = /$^/y): string[] {
  const words: string[] = [];
  for (let at = 0; at < mangled.length; ) {
    skipped.lastIndex = at;
    const [passed] = skipped.exec(mangled) ?? [];
    const [prefix, length] = (!passed && /^([1-9]\d*)_?/.exec(mangled.slice(at, at + 5))) || [];
    const start = at + (prefix?.length ?? 0) - Number(!!prefix?.endsWith("_") && skipped.source === "$^");
    if (length) words.push(mangled.slice(start, start + Number(length)));
    at = length ? start + Number(length) : at + (passed?.length || 1);
  }
  return words;
}

/** In Rust's newer mangling: a disambiguator, or a reference to an earlier part. */
const RUST_MARKS = /[sB][\da-zA-Z]*_/y;

/** A generic function starts with I, then has an N for each step of its path from the crate, and then its arguments. */
function fromNewRust(mangled: string): string {
  const words = identifiersIn(mangled, RUST_MARKS);
  const [, steps] = /^_RI((?:N[a-z])+)C/.exec(mangled) ?? [];
  return words.slice(0, steps ? 1 + steps.length / 2 : undefined).join("::");
}

/**
 * Leaves out templates, parameters and the return type. A Rust method keeps its type and not its trait, and a lambda
 * counts as the function around it.
 */
export function shortName(recorded: string): string {
  if (/^_R[A-Z]/.test(recorded)) return fromNewRust(recorded.split(".")[0]) || recorded;
  const isLegacyRust = /(::|17)h[\da-f]{16}(E|\b)/.test(recorded);
  const name = (isLegacyRust ? fromLegacyRust(recorded) : recorded).replaceAll("(anonymous namespace)::", "");
  let short = "";
  for (let at = 0; at < name.length; ) {
    OPERATOR.lastIndex = at;
    const [operator] = OPERATOR.exec(name) ?? [];
    const end = operator ? at + operator.length : name[at] in CLOSERS ? endOfGroup(name, at) : at + 1;
    const part = name.slice(at, end);
    if (part === " " && /^ (const|volatile|&|\[clone)/.test(name.slice(at)) && name[at - 1] === ")") {
      at = name.indexOf("::", at) < 0 ? name.length : name.indexOf("::", at);
      continue;
    }
    if (part === " ") short = "";
    else if (part[0] === "{") short += /lambda|closure/.test(part) ? LAMBDA : part.replace(/#\d+/, "");
    else if (part[0] === "<" && at === 0)
      short = shortName(
        part
          .slice(1, -1)
          .split(" as ")[0]
          .replace(/^&(mut )?/, ""),
      );
    else if (operator || !(part[0] in CLOSERS)) short += part;
    at = end;
  }
  return (
    short
      .split(`::${LAMBDA}`)[0]
      .replace(/^[*&]+|::$/g, "")
      .replaceAll("::::", "::") || recorded
  );
}
