// Store paths: absolute local paths and s3:// URLs.
import { posix, resolve } from "node:path";
import { Refusal } from "../errors.ts";

export const isS3 = (path: string): boolean => path.startsWith("s3://");

/** Appends names as they are: `..` has no meaning here. */
export function joinPath(folder: string, ...names: string[]): string {
  return [folder.replace(/\/$/, ""), ...names].join("/");
}

export const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** By Hadoop's rule. No job reads such a file. */
export const isHidden = (path: string): boolean => /^[_.]/.test(nameOf(path));

/** The folder that holds `path`; undefined for `/` and for a bucket. */
export function parentOf(path: string): string | undefined {
  if (isS3(path)) return splitS3(path).key === "" ? undefined : path.slice(0, path.lastIndexOf("/"));
  return path === "/" ? undefined : posix.dirname(path);
}

/** Whether `path` is `folder` or lies below it. */
export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(joinPath(folder, ""));

export function splitS3(path: string): { bucket: string; key: string } {
  const [bucket = "", ...names] = path.slice("s3://".length).split("/");
  return { bucket, key: names.join("/") };
}

/** The store path of an `s3://`, `s3a://` or `s3n://` URL, with `//`, `.` and `..` read as Hadoop reads them. */
export function s3PathOf(url: string): string | undefined {
  const rest = /^s3[an]?:\/\/(.*)$/is.exec(url)?.[1];
  if (rest === undefined) return undefined;
  if (!/^[^/]/.test(rest)) throw new Refusal(`${url} names no bucket. Write s3://BUCKET/KEY.`);
  const { bucket, key } = splitS3(`s3://${rest}`);
  return `s3://${bucket}${posix.normalize(`/${key}`).replace(/\/$/, "")}`;
}

/** The store path for what a user typed on the command line: a local path, a `file:` URL or an S3 URL. */
export function commandLinePath(text: string): string {
  const s3 = s3PathOf(text);
  if (s3) return s3;
  const local = text.replace(/^file:(\/\/)?(?=\/)/, "");
  if (local === "" || /^[a-z][a-z0-9+.-]*:\/\//i.test(local)) {
    throw new Refusal(`"${text}" is not a path that windrow can reach. Give a local path or an s3:// URL.`);
  }
  return resolve(local);
}

/** Orders paths as S3 does: by their UTF-8 bytes. */
export const comparePaths = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));
