/** Worker threads, Lambdas and the command all run from dist/. Each project asks for a build, and the first gets it. */
export default async function build() {
  globalThis.building ??= import("../../scripts/build.js");
  await globalThis.building;
}
