// Numbers, as the commands print them.

/** Without `toLocaleString`, whose first call costs more than a small job's tasks. */
export const grouped = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, thing: string) => `${grouped(count)} ${thing}${count === 1 ? "" : "s"}`;

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  return seconds < 60 ? `${(milliseconds / 1000).toFixed(2)} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export const warn = (message: string): void => console.error(`windrow: ${message}`);

/** The end of a command's help: lines that show it in use. */
export function examples(...lines: string[]): string {
  return `\n${lines.length > 1 ? "Examples" : "Example"}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
