// A job's Hadoop properties, read as Hadoop reads them.
import { UserError } from "../errors.ts";
import { currentName } from "./property-names.ts";

export type Properties = Record<string, string>;

const MAX_SUBSTITUTIONS = 20;

/** Immutable. A deprecated name and its replacement are one property; of two settings the later wins. */
export class Configuration {
  readonly #values = new Map<string, string>();

  constructor(...layers: Properties[]) {
    for (const [name, value] of layers.flatMap(Object.entries)) this.#values.set(currentName(name.trim()), value);
  }

  with(properties: Properties): Configuration {
    return new Configuration(this.properties, properties);
  }

  /** Every property under its current name, with `${…}` left as it is. */
  get properties(): Properties {
    return Object.fromEntries(this.#values);
  }

  /** The value, with `${name}` replaced wherever `name` is another property. */
  get(name: string): string | undefined {
    let value = this.#values.get(currentName(name));
    for (let depth = 0; value?.includes("${") && depth < MAX_SUBSTITUTIONS; depth++) {
      const expanded = value.replace(/\$\{([^}$ ]+)\}/g, (whole, inner) =>
        currentName(inner) === currentName(name) ? whole : (this.#values.get(currentName(inner)) ?? whole),
      );
      if (expanded === value) break;
      if (expanded.length > 1 << 24) throw new UserError(`The property ${name} expands to more than 16 MiB.`);
      value = expanded;
    }
    return value;
  }

  integer(name: string): number | undefined {
    const text = this.get(name)?.trim();
    if (!text) return undefined;
    if (!/^([+-]?\d+|0x[\da-f]+)$/i.test(text))
      throw new UserError(`${name} is "${text}", which is not a whole number.`);
    return Number(text);
  }

  /** A count of bytes, which may end in k, m, g or t. */
  size(name: string): number | undefined {
    const text = this.get(name)?.trim();
    if (!text) return undefined;
    const [, digits, unit] = /^(\d+)([kmgt])?$/.exec(text.toLowerCase()) ?? [];
    if (!digits) throw new UserError(`${name} is "${text}", which is not a size such as 65536 or 64m.`);
    return Number(digits) * 1024 ** (unit ? "kmgt".indexOf(unit) + 1 : 0);
  }

  boolean(name: string): boolean | undefined {
    const text = this.get(name)?.trim().toLowerCase();
    if (!text) return undefined;
    if (text !== "true" && text !== "false") throw new UserError(`${name} is "${text}". Write true or false.`);
    return text === "true";
  }
}

/** The items of a list with commas between them, trimmed, and without empty ones. */
export const commaList = (text = ""): string[] => text.split(",").flatMap((item) => item.trim() || []);
