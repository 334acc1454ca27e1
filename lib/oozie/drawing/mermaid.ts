import type { Workflow } from "../workflow.ts";
import { type Arrow, type Box, diagramOf } from "./diagram.ts";

const BRACKETS: Record<Box["kind"], [open: string, close: string]> = {
  start: ["([", "])"],
  action: ["[", "]"],
  decision: ["{", "}"],
  fork: ["[/", "\\]"],
  join: ["[\\", "/]"],
  kill: ["{{", "}}"],
  end: ["([", "])"],
};

export function drawMermaid(workflow: Workflow): string {
  const { boxes, arrows } = diagramOf(workflow);
  return `${["flowchart TD", ...boxes.map(boxLine), ...arrows.map(arrowLine)].join("\n  ")}\n`;
}

function boxLine({ id, kind, name, detail }: Box): string {
  const [open, close] = BRACKETS[kind];
  return `${id}${open}${quoted(detail ? `${name} (${detail})` : name)}${close}`;
}

function arrowLine({ from, to, label, isError }: Arrow): string {
  if (isError) return `${from} -.->|error| ${to}`;
  return label ? `${from} -->|${quoted(label)}| ${to}` : `${from} --> ${to}`;
}

const quoted = (text: string) => `"${text.replace(/["#&<>|`%$\\]/g, (special) => `#${special.charCodeAt(0)};`)}"`;
