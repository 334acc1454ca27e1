// Hadoop's variable-length integers: -112 to 127 in one byte, others as a lead byte and up to eight more.

/** The length of the integer that begins with the byte `lead`. */
export function vintLength(lead: number): number {
  const signed = (lead << 24) >> 24;
  if (signed >= -112) return 1;
  return signed < -120 ? -119 - signed : -111 - signed;
}

export function readVLong(bytes: Buffer, at = 0): bigint {
  const lead = bytes.readInt8(at);
  if (lead >= -112) return BigInt(lead);
  let magnitude = 0n;
  for (let next = 1; next < vintLength(lead); next++)
    magnitude = (magnitude << 8n) | BigInt(bytes.readUInt8(at + next));
  return lead < -120 ? ~magnitude : magnitude;
}

export function readVInt(bytes: Buffer, at = 0): number {
  const lead = bytes.readInt8(at);
  return lead >= -112 ? lead : Number(readVLong(bytes, at));
}

export function vintOf(value: number | bigint): Buffer {
  if (value >= -112 && value <= 127) return Buffer.of(Number(value));
  const bytes: number[] = [];
  for (let rest = value < 0 ? ~BigInt(value) : BigInt(value); rest > 0n; rest >>= 8n)
    bytes.unshift(Number(rest & 0xffn));
  return Buffer.of((value < 0 ? -120 : -112) - bytes.length, ...bytes);
}
