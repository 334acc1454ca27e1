import { isHcat } from "../hadoop/hcat-uri.ts";
import { canReach } from "../hadoop/root.ts";
import { type Problem, unsupported } from "../oozie/problems.ts";
import { descendants, type XmlElement } from "../oozie/xml/element.ts";

/** The paths in an action that are written with a scheme that windrow cannot reach, such as wasb://. */
export function checkPaths(body: XmlElement): Problem[] {
  const textPaths = ["file", "archive", "job-xml", "app-path", "destination-uri", body.name === "distcp" && "arg"];
  return descendants(body).flatMap(({ name, text, at, attributes: { path, source, target } }) =>
    [path, source, target, textPaths.includes(name) ? text : undefined].flatMap((written) => {
      const scheme = /^\s*([a-z][a-z\d+.-]*):\/\//i.exec(written ?? "")?.[1];
      if (!scheme || canReach(scheme) || (name === "delete" && isHcat(`${scheme}://`))) return [];
      const message = `windrow cannot reach ${scheme}:// paths. Use an hdfs:// or s3:// path.`;
      return [{ ...unsupported(at, message), feature: `${scheme}://` }];
    }),
  );
}
