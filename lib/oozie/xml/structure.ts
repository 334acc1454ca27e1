// Holds a document to its schemas, with the verdict of Oozie's XSDs and a message that says what to change.
import { invalid, type Position, type Problem } from "../problems.ts";
import { didYouMean } from "../suggestion.ts";
import type { XmlElement } from "./element.ts";
import { type Particle, parseRule, type Rule, type Schemas, VALUE_TYPES } from "./grammar.ts";

const schemaError = (at: Position, message: string) => invalid(at, "E0701", message);

/** Checks an element that is the root of its namespace: a document, an extension action, an SLA. */
export function checkStructure(element: XmlElement, schemas: Schemas): Problem[] {
  const schema = schemas.get(element.namespace);
  if (schema?.root === element.name) return checkElement(element, "", schemas);

  const written = element.namespace ? `the namespace "${element.namespace}"` : "no namespace";
  const known = namespacesOf(element.name, schemas);
  const advice = known.length > 0 ? `Give it one of: xmlns="${known.join('", "')}".` : `Write <${schema?.root}>.`;
  return [schemaError(element.at, `<${element.name}> cannot have ${written}. ${advice}`)];
}

function namespacesOf(root: string, schemas: Schemas): string[] {
  return [...schemas].filter(([, schema]) => schema.root === root).map(([namespace]) => namespace);
}

function ruleOf(name: string, parent: string, namespace: string, schemas: Schemas): Rule {
  const grammar = schemas.get(namespace)?.grammar ?? {};
  const key = [`${parent}/${name}`, name].find((candidate) => Object.hasOwn(grammar, candidate));
  return parseRule((key && grammar[key]) ?? "#text");
}

function checkElement(element: XmlElement, parent: string, schemas: Schemas): Problem[] {
  const rule = ruleOf(element.name, parent, element.namespace, schemas);
  const adviseVersion = (allows: (other: Rule) => boolean) => {
    const family = namespacesOf(schemas.get(element.namespace)?.root ?? "", schemas);
    const others = family.filter((namespace) => allows(ruleOf(element.name, parent, namespace, schemas)));
    return others.length > 0 ? ` It is not in ${element.namespace}, but is in ${others.at(-1)}.` : "";
  };

  const known = element.children.filter((child) => fitsAny(rule, child, element));
  const strangers = element.children.filter((child) => !fitsAny(rule, child, element));
  const describeStranger = (child: XmlElement) => {
    const advice = adviseVersion((other) => fitsAny(other, child, element)) || advise(child, element, rule, schemas);
    return schemaError(child.at, `<${element.name}> cannot hold <${child.name}>.${advice}`);
  };
  return [
    ...checkAttributes(element, rule, adviseVersion),
    ...checkText(element, rule),
    ...strangers.map(describeStranger),
    ...checkOrder(element, known, rule.particles),
    ...(strangers.length > 0 ? [] : checkRequired(element, rule.particles)),
    ...known.flatMap((child) => checkChild(child, element, schemas)),
  ];
}

function checkChild(child: XmlElement, parent: XmlElement, schemas: Schemas): Problem[] {
  if (child.namespace === parent.namespace) return checkElement(child, parent.name, schemas);
  const isCustom = !schemas.has(child.namespace) && namespacesOf(child.name, schemas).length === 0;
  return isCustom ? [] : checkStructure(child, schemas);
}

function advise(stranger: XmlElement, parent: XmlElement, rule: Rule, schemas: Schemas): string {
  const names = [...new Set(rule.particles.flatMap(namesOf))];
  const takesOthers = rule.particles.some(({ choices }) => choices.some(({ name }) => name === "#other"));
  const namespace = namespacesOf(stranger.name, schemas).at(-1);
  if (names.includes(stranger.name)) return ` Its namespace must be "${namespace ?? parent.namespace}".`;
  if (takesOthers && namespace) return ` Give it its own namespace, such as xmlns="${namespace}".`;
  if (names.length === 0) return rule.text ? ' It holds only text, in which "<" is written "&lt;".' : "";
  return didYouMean(stranger.name, names, tag) || ` It can hold ${names.map(tag).join(", ")}.`;
}

function checkAttributes(
  element: XmlElement,
  rule: Rule,
  adviseVersion: (allows: (other: Rule) => boolean) => string,
): Problem[] {
  const allowed = rule.attributes.map(({ name }) => name);
  const written = Object.entries(element.attributes).flatMap(([name, value]) => {
    const at = element.attributesAt[name] ?? element.at;
    const attribute = rule.attributes.find((candidate) => candidate.name === name);
    if (attribute) return checkValue(value, attribute.type, at, `the attribute ${name} of <${element.name}>`);
    const advice = adviseVersion((other) => other.attributes.some((candidate) => candidate.name === name));
    return [schemaError(at, `<${element.name}> has no attribute "${name}".${advice || didYouMean(name, allowed)}`)];
  });
  const missing = rule.attributes
    .filter(({ name, optional }) => !optional && element.attributes[name] === undefined)
    .map(({ name }) => schemaError(element.at, `<${element.name}> needs the attribute "${name}".`));
  return [...written, ...missing];
}

function checkText(element: XmlElement, rule: Rule): Problem[] {
  if (rule.text) return checkValue(element.text, rule.text.type, element.textAt, `<${element.name}>`);
  const text = element.text.trim();
  return text ? [schemaError(element.at, `<${element.name}> cannot hold text: ${quote(text)}.`)] : [];
}

function checkValue(value: string, typeName: string | undefined, at: Position, subject: string): Problem[] {
  const type = VALUE_TYPES[typeName ?? ""];
  if (!type || type.accepts(value)) return [];
  return [schemaError(at, `${subject} is ${quote(value)}, and must be ${type.expected}.`)];
}

/** Gives each child the first particle that will take it, never going back. */
function checkOrder(parent: XmlElement, children: XmlElement[], particles: Particle[]): Problem[] {
  const problems: Problem[] = [];
  let last: { child: XmlElement; particle: Particle } | undefined;
  for (const child of children) {
    const start = last ? particles.indexOf(last.particle) : 0;
    const particle = particles.slice(start).find((candidate) => {
      const choice = choiceFor(candidate, child, parent);
      if (!choice || candidate !== last?.particle) return choice;
      return candidate.repeats || (choice.repeats && child.name === last.child.name);
    });
    if (particle) last = { child, particle };
    else if (last && choiceFor(last.particle, child, parent)) {
      const clash = child.name === last.child.name ? "only one" : `either <${last.child.name}> or`;
      problems.push(schemaError(child.at, `<${parent.name}> can hold ${clash} <${child.name}>.`));
    } else problems.push(schemaError(child.at, `<${child.name}> must come before <${last?.child.name}>.`));
  }
  return problems;
}

function checkRequired(parent: XmlElement, particles: Particle[]): Problem[] {
  const unused = new Set(parent.children);
  return particles.flatMap((particle) => {
    const filler = parent.children.find((child) => unused.has(child) && choiceFor(particle, child, parent));
    if (filler) unused.delete(filler);
    if (filler || particle.optional) return [];
    const another = parent.children.some((child) => choiceFor(particle, child, parent)) ? "another " : "";
    return [schemaError(parent.at, `<${parent.name}> needs ${another}${namesOf(particle).map(tag).join(" or ")}.`)];
  });
}

function choiceFor(particle: Particle, child: XmlElement, parent: XmlElement): Particle["choices"][number] | undefined {
  const names = child.namespace === parent.namespace ? [child.name] : [`{${child.namespace}}${child.name}`];
  if (child.namespace !== parent.namespace && child.namespace !== "") names.push("#other");
  return particle.choices.find(({ name }) => names.includes(name));
}

const fitsAny = (rule: Rule, child: XmlElement, parent: XmlElement) =>
  rule.particles.some((particle) => choiceFor(particle, child, parent));

const namesOf = (particle: Particle) => particle.choices.map(({ name }) => name).filter((name) => !/^[#{]/.test(name));
const tag = (name: string) => `<${name}>`;
const quote = (text: string) => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
