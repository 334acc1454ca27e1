// Tells a binary format or a codec from a file's first bytes.

export const MAGIC_BYTES = 10;

const MAGIC = [
  { kind: "format", name: "sequencefile", start: "SEQ\x06" },
  { kind: "format", name: "avro", start: "Obj\x01" },
  { kind: "format", name: "parquet", start: "PAR1\x15" },
  { kind: "codec", name: "gzip", start: "\x1f\x8b\x08" },
  { kind: "codec", name: "zstd", start: "\x28\xb5\x2f\xfd" },
  { kind: "codec", name: "lzop", start: "\x89LZO" },
  { kind: "codec", name: "bzip2", start: "BZh91AY&SY" },
] as const;

export function sniff(bytes: Buffer): { kind: "format" | "codec"; name: string } | undefined {
  const text = bytes.toString("latin1", 0, MAGIC_BYTES).replace(/^BZh\d/, "BZh9");
  return MAGIC.find(({ start }) => text.startsWith(start));
}
