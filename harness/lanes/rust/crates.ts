import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { shipped } from "../../system/own-files.js";
import { scratchPath, writeScratch } from "../../system/processes/scratch.js";
import { invoke, type Toolchain } from "../toolchain.js";

/** The crates that strategies are built on, each with its strategies. */
export const CRATES: Readonly<Record<string, readonly string[]>> = {
  bumpalo: ["arena", "scratch-arena"],
  slotmap: ["generational"],
};

export const SOURCES: string = fileURLToPath(shipped("lanes/rust/"));

const DEBIAN = "/usr/share/cargo/registry";
const FROM_DEBIAN = ['source.crates-io.replace-with="debian"', `source.debian.directory="${DEBIAN}"`].flatMap(
  (setting) => ["--config", setting],
);
/** A network that drops packets would keep cargo waiting for minutes. */
const IMPATIENT = {
  timeout: 20_000,
  env: { CARGO_NET_RETRY: "0", CARGO_HTTP_TIMEOUT: "8", CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS: "fallback" },
};

/** A copy of the lane's project that cargo can build without the network. */
export interface Project {
  readonly folder: string;
  /** For every command of cargo. */
  readonly args: readonly string[];
  /** Those that could be had. */
  readonly crates: readonly string[];
  readonly versions: string;
}

function manifestWith(crates: readonly string[]): string {
  const lines = readFileSync(join(SOURCES, "Cargo.toml"), "utf8").split("\n");
  const isMissing = (line: string): boolean =>
    Object.keys(CRATES).some((name) => line.startsWith(`${name} =`) && !crates.includes(name));
  return lines
    .filter((line) => !isMissing(line))
    .join("\n")
    .replace(/^default = .*/m, `default = ${JSON.stringify(crates)}`);
}

/** Takes the crates from cargo's own cache, the registry or Debian's packages, in that order, or else does without. */
export async function fetchProject({ command }: Toolchain): Promise<Project> {
  const all = Object.keys(CRATES);
  const packaged = existsSync(DEBIAN) ? readdirSync(DEBIAN) : [];
  const ofDebian = all.filter((name) => packaged.some((each) => each.startsWith(`${name}-`)));
  const attempts = [
    { crates: all, flags: ["--offline"] },
    { crates: all, flags: [] },
    { crates: ofDebian, flags: ["--offline", ...FROM_DEBIAN] },
    { crates: [], flags: ["--offline"] },
  ];
  let failure: unknown;
  for (const { crates, flags } of attempts) {
    const folder = scratchPath("rust");
    cpSync(join(SOURCES, "src"), join(folder, "src"), { recursive: true });
    writeScratch(join(folder, "Cargo.toml"), manifestWith(crates));
    const args = ["--manifest-path", join(folder, "Cargo.toml"), ...flags];
    failure = await invoke(command, ["fetch", ...args], IMPATIENT).then(
      () => undefined,
      (error) => error,
    );
    if (failure) continue;
    const locked = readFileSync(join(folder, "Cargo.lock"), "utf8");
    const versions = crates.map((name) => `${name} ${new RegExp(`"${name}"\\s+version = "(.*)"`).exec(locked)?.[1]}`);
    return {
      folder,
      crates,
      args: ["--offline", ...args.filter((arg) => arg !== "--offline")],
      versions: versions.join(", ") || "none",
    };
  }
  throw failure;
}
