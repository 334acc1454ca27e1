// The `<parameters>` of a workflow, a coordinator or a bundle.
import type { Properties } from "../hadoop/configuration.ts";
import { invalid, type Problem } from "./problems.ts";
import type { Parameter } from "./workflow.ts";
import { child, children, childText, type XmlElement } from "./xml/element.ts";

export function readParameters(application: XmlElement): Parameter[] {
  return children(child(application, "parameters"), "property").flatMap((property) => {
    const name = childText(property, "name");
    return name === undefined ? [] : [{ name, value: childText(property, "value"), at: property.at }];
  });
}

export function parameterDefaults({ parameters }: { parameters: Parameter[] }): Properties {
  return Object.fromEntries(parameters.flatMap(({ name, value }) => (value === undefined ? [] : [[name, value]])));
}

export function checkParameterNames(parameters: Parameter[]): Problem[] {
  return parameters.filter(({ name }) => name === "").map(({ at }) => invalid(at, "E0739", "a parameter has no name."));
}

export function checkParametersGiven(parameters: Parameter[], properties: Properties): Problem[] {
  return parameters
    .filter(({ name, value }) => name !== "" && value === undefined && !Object.hasOwn(properties, name))
    .map(({ name, at }) => {
      const message = `the parameter "${name}" has no value. Set it in job.properties or with -D ${name}=…`;
      return invalid(at, "E0738", message);
    });
}
