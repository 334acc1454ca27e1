// Lays nested blocks out as the nodes of a workflow.
import type { Markup } from "../xml/print.ts";
import type { Block } from "./nesting.ts";

/** Takes `wanted`, or a name like it that is not yet taken. */
export function freshName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}-${count}`;
  taken.add(name);
  return name;
}

/** Writes from the last node to the first, so that each knows the name of the next. */
export class NodeWriter {
  readonly nodes: Markup[] = [];

  constructor(
    private readonly taken: Set<string>,
    private readonly action: (name: string, next: string) => Markup,
  ) {}

  /** Writes `block` so that it leads to `next`, and gives the name of its first node. */
  write(block: Block, next: string): string {
    switch (block.kind) {
      case "action":
        this.nodes.unshift(this.action(block.name, next));
        return block.name;
      case "series":
        return block.blocks.reduceRight((after, each) => this.write(each, after), next);
      case "parallel":
        return this.#fork(block.blocks, next);
      case "decision":
        return this.#decision(block, next);
    }
  }

  #fork(blocks: Block[], next: string): string {
    const name = freshName("fork", this.taken);
    const join = freshName(name.replace("fork", "join"), this.taken);
    this.nodes.unshift({ name: "join", attributes: { name: join, to: next } });
    const paths = blocks
      .toReversed()
      .map((block) => ({ name: "path", attributes: { start: this.write(block, join) } }));
    this.nodes.unshift({ name: "fork", attributes: { name }, content: paths.reverse() });
    return name;
  }

  #decision({ decision, arms }: Extract<Block, { kind: "decision" }>, next: string): string {
    const entries = new Map<number | undefined, string>();
    const entryOf = (branch: number | undefined) => entries.get(branch) ?? next;
    for (const { branches, block } of arms.toReversed()) {
      const entry = this.write(block, entryOf(branches[0]));
      for (const branch of branches) entries.set(branch, entry);
    }
    const cases = decision.cases.map((content, branch) => ({
      name: "case",
      attributes: { to: entryOf(branch) },
      content,
    }));
    const otherwise = { name: "default", attributes: { to: entryOf(cases.length) } };
    const name = freshName(`after-${decision.after}`, this.taken);
    const choice = { name: "switch", content: [...cases, otherwise] };
    this.nodes.unshift({ name: "decision", attributes: { name }, content: [choice] });
    return name;
  }
}
