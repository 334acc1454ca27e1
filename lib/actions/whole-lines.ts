const LONGEST_LINE = 8192;

/** The log ends a line after each text that it is given, and a program's output comes cut anywhere. */
export function inWholeLines(log: (text: string) => void) {
  let unfinished = "";
  const pass = (length: number) => {
    if (length > 0) log(unfinished.slice(0, length));
    unfinished = unfinished.slice(length);
  };
  return {
    add(text: string): void {
      unfinished += text;
      pass(unfinished.lastIndexOf("\n") + 1);
      if (unfinished.length > LONGEST_LINE) pass(unfinished.length);
    },
    end: (): void => pass(unfinished.length),
  };
}
