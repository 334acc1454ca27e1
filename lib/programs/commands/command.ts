/** A user's program and its arguments: a streaming mapper or reducer, or a shell action. No shell reads them. */
export interface Command {
  /** How messages name it. */
  title: string;
  program: string;
  args: string[];
}

/** For the few places where a shell does read a word. */
export const shellQuote = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;
