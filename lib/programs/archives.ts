// Unpacks the archives that Hadoop does. Lambda has neither tar nor unzip, so libraries read them.
import { createReadStream } from "node:fs";
import { link, mkdir, rename, rm, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { crc32, createGunzip } from "node:zlib";
import { extract } from "tar-stream";
import { openPromise } from "yauzl";
import { codeOf, messageOf, UserError } from "../errors.ts";
import { isWithin, nameOf } from "../store/paths.ts";

type Member = { name: string } & (
  | { kind: "folder" }
  | { kind: "file"; content: AsyncIterable<Uint8Array> }
  | { kind: "symlink" | "link"; target: string }
);

const READERS: [RegExp, (file: string) => AsyncIterable<Member>][] = [
  [/\.(zip|jar)$/i, zipMembers],
  [/\.tar$/i, (file) => tarMembers([createReadStream(file)])],
  [/\.(tar\.gz|tgz)$/i, (file) => tarMembers([createReadStream(file), createGunzip()])],
];

/**
 * Unpacks the local `file`, a copy of `origin`, into the new `folder`. Nothing is written outside the folder.
 * As on Hadoop, a file of no known kind is moved into it whole.
 */
export async function unpackArchive(file: string, origin: string, folder: string): Promise<void> {
  await mkdir(folder);
  const read = READERS.find(([suffix]) => suffix.test(origin))?.[1];
  if (!read) return rename(file, join(folder, nameOf(origin)));
  try {
    await place(read(file), folder);
  } catch (error) {
    const advice = codeOf(error) === "ENOSPC" ? " The worker needs more temporary space." : "";
    throw new UserError(`The archive ${origin} cannot be unpacked: ${messageOf(error)}.${advice}`);
  }
}

async function place(members: AsyncIterable<Member>, folder: string): Promise<void> {
  const inside = (name: string) => {
    const path = join(folder, name);
    if (!isWithin(folder, path)) throw new Error(`its entry "${name}" climbs out of the folder`);
    return path;
  };
  const symlinks = new Map<string, string>();
  for await (const member of members) {
    const path = inside(member.name);
    await mkdir(member.kind === "folder" ? path : dirname(path), { recursive: true });
    if (member.kind === "symlink") symlinks.set(path, member.target);
    else if (member.kind === "link") await link(inside(member.target), path);
    else if (member.kind === "file") {
      await rm(path, { force: true });
      await writeFile(path, member.content, { mode: 0o555 });
    }
  }
  // A symlink may point anywhere, as a virtual environment's python does. Made last, none is ever written through.
  for (const [path, target] of symlinks) await symlink(target, path);
}

async function* tarMembers(source: (NodeJS.ReadableStream | NodeJS.ReadWriteStream)[]): AsyncGenerator<Member> {
  const tar = extract();
  pipeline([...source, tar], () => {}); // A failure destroys `tar`, and so comes out of the loop.
  for await (const entry of tar) {
    const { name, type, linkname } = entry.header;
    if (type === "directory") yield { name, kind: "folder" };
    else if (type === "symlink" || type === "link") yield { name, kind: type, target: linkname ?? "" };
    else if (type === "file" || type === "contiguous-file") yield { name, kind: "file", content: Readable.from(entry) };
    else throw new Error(`its entry "${name}" is not a file, a folder or a link`);
    entry.resume();
  }
}

async function* zipMembers(file: string): AsyncGenerator<Member> {
  const zip = await openPromise(file);
  for await (const entry of zip.eachEntry()) {
    const name = entry.fileName;
    const isSymlink = entry.externalFileAttributes >>> 28 === 0xa;
    if (name.endsWith("/")) yield { name, kind: "folder" };
    else {
      const content = checked(await zip.openReadStreamPromise(entry), entry.crc32, name);
      yield isSymlink ? { name, kind: "symlink", target: await text(content) } : { name, kind: "file", content };
    }
  }
}

async function* checked(content: AsyncIterable<Buffer>, expected: number, name: string): AsyncGenerator<Buffer> {
  let checksum = 0;
  for await (const chunk of content) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== expected) throw new Error(`its entry "${name}" is damaged`);
}
