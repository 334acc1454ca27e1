// Numbers and times, as people read them.

const UNITS = ["B", "kB", "MB", "GB", "TB"];

export const grouped = (count: number) => count.toLocaleString("en", { maximumFractionDigits: 2 });

export const counted = (count: number, thing: string) => `${grouped(count)} ${thing}${count === 1 ? "" : "s"}`;

export const dollars = (amount: number) =>
  amount.toLocaleString("en", {
    style: "currency",
    currency: "USD",
    ...(amount < 1 && { maximumSignificantDigits: 2 }),
  });

export function size(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${UNITS[power]}`;
}

export function duration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.max(0, Math.round(milliseconds))} ms`;
  if (milliseconds < 60_000) return `${(milliseconds / 1000).toFixed(1)} s`;
  const minutes = Math.floor(milliseconds / 60_000);
  if (minutes < 60) return `${minutes} min ${Math.floor(milliseconds / 1000) % 60} s`;
  const hours = Math.floor(minutes / 60);
  return hours < 48 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} days`;
}

/** So far, if it has not ended. */
export function elapsed({ started, ended = Date.now() }: { started?: number; ended?: number }): string {
  return started === undefined ? "" : duration(ended - started);
}

export const localTime = (time: number) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium", hour12: false });

/** As Oozie writes one. */
export const nominalTime = (time: number) => `${new Date(time).toISOString().slice(0, 16)}Z`;
