/** Worker threads, Lambdas and the command all run from dist/, so every test run starts with a build. */
export default async function build() {
  await import("../../scripts/build.js");
}
