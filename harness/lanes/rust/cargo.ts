import { invoke, type Toolchain, wordsOf } from "../toolchain.js";
import type { Project } from "./crates.js";

// Runs cargo so that neither its environment nor its configuration can change a build behind the cache's back.

/** A release as people ship a program whose speed matters. These are flags of rustc, which outrank every profile. */
const CODEGEN = ["opt-level=3", "codegen-units=1", "debug-assertions=no", "overflow-checks=no"].map(
  (each) => `-C${each}`,
);
/** Aligned code leaves less to the luck of where the linker puts a loop. */
const ALIGNED = "-Cllvm-args=-align-all-functions=6";
/** What cargo must know itself. The command line outranks its files and its variables. */
const PROFILE = ['panic="unwind"', "incremental=false", "debug=false", "strip=false", "rpath=false"];
const SEPARATOR = "\x1f";

export interface Rustc {
  readonly command: string;
  readonly version: string;
  readonly host: string;
  /** Ours, and then the user's, which win. */
  readonly flags: readonly string[];
}

export async function findRustc(cargo: Toolchain): Promise<Rustc> {
  const { RUSTC, RUSTFLAGS, CARGO_ENCODED_RUSTFLAGS } = process.env;
  const command = RUSTC || cargo.command[0].replace(/[^/]*$/, "rustc");
  const about = await invoke([command], ["-vV"]);
  return {
    command,
    version: about.split("\n")[0],
    host: /^host: (.*)/m.exec(about)?.[1] ?? "",
    flags: [...CODEGEN, ALIGNED, ...(CARGO_ENCODED_RUSTFLAGS?.split(SEPARATOR).filter(Boolean) ?? wordsOf(RUSTFLAGS))],
  };
}

/** Where cargo says that it has put things. */
export interface Artifacts {
  readonly executable: string;
  /** By the names of their crates. */
  readonly libraries: Readonly<Record<string, string>>;
}

/** The build that counts goes without link-time optimisation, so that the mistakes can be linked to its libraries. */
export async function cargoBuild(
  cargo: Toolchain,
  rustc: Rustc,
  project: Project,
  counts: boolean,
): Promise<Artifacts> {
  const target = `${project.folder}/${counts ? "counted" : "timed"}`;
  const env = {
    CARGO_ENCODED_RUSTFLAGS: rustc.flags.join(SEPARATOR),
    CARGO_TARGET_DIR: target,
    CARGO_BUILD_BUILD_DIR: target,
    RUSTC: rustc.command,
    RUSTC_WRAPPER: "",
    RUSTC_WORKSPACE_WRAPPER: "",
    OWNBENCH_CRATES: project.versions,
  };
  const args = [
    ...["build", "--release", "--quiet", "--message-format=json-render-diagnostics", "--target", rustc.host],
    ...[...PROFILE, `lto=${!counts}`].flatMap((setting) => ["--config", `profile.release.${setting}`]),
    ...(counts ? ["--features", "census"] : []),
    ...project.args,
  ];
  const messages: { target?: { name: string }; executable?: string | null; filenames?: string[] }[] = (
    await invoke(cargo.command, args, { env })
  )
    .split("\n")
    .flatMap((line) => (line.startsWith("{") ? JSON.parse(line) : []));
  const libraries = messages.flatMap(({ target, filenames = [] }) =>
    filenames.filter((file) => file.endsWith(".rlib")).map((file) => [target?.name, file]),
  );
  return {
    executable: messages.findLast(({ executable }) => executable)?.executable ?? "",
    libraries: Object.fromEntries(libraries),
  };
}
