const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** An interrupt aborts `signal`, with its own name as the reason. A second one does not wait for `work` to stop. */
export async function whileInterruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const interrupt = (name: string) => {
    if (controller.signal.aborted) process.exit(1);
    controller.abort(name);
  };
  for (const name of INTERRUPTS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of INTERRUPTS) process.off(name, interrupt);
  }
}
