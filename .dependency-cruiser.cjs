/** The folders of lib/, lowest first. Each may import only those before it. */
const layers = [
  "store",
  "hadoop",
  "formats",
  "mapreduce",
  "metastore",
  "jvm",
  "programs",
  "testing",
  "oozie",
  "actions",
  "asl",
  "workflows",
  "coordinators",
  "engines",
  "client",
  "localstack",
  "server",
  "cli",
];

const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    ...layers
      .slice(0, -1)
      .map((layer, index) =>
        forbid(
          `${layer}-imports-only-lower-layers`,
          { path: `^lib/${layer}/` },
          { path: `^(lib/(${layers.slice(index + 1).join("|")})|cdk|functions)/` },
        ),
      ),
    forbid("every-folder-is-a-layer", { path: "^lib/[^/]+/", pathNot: `^lib/(${layers.join("|")})/` }, {}),
    forbid(
      "oozie-is-text-in-and-a-model-out",
      { path: "^lib/oozie/" },
      { path: "^lib/[^/]+/", pathNot: "^lib/(oozie/|hadoop/|store/store.ts)" },
    ),
    forbid(
      "only-serve-starts-the-server",
      { path: "^lib/cli/", pathNot: "^lib/cli/serve.ts" },
      { path: "^lib/server/" },
    ),
    forbid("the-construct-is-no-command", { path: "^(cdk|functions)/" }, { path: "^lib/(cli|server)/" }),
    forbid("the-command-is-no-construct", { path: "^lib/" }, { path: "^(cdk|functions)/" }),
    forbid(
      "only-the-store-touches-s3",
      { path: "^(lib|cdk|functions)/", pathNot: "^lib/store/" },
      { path: "@aws-sdk/client-s3" },
    ),
    forbid("no-cycles", {}, { circular: true }),
    forbid("every-import-resolves", {}, { couldNotResolve: true, pathNot: "^windrow(/|$)" }),
  ],
  options: {
    parser: "swc",
    // swc is not told to read JSX here. That folder has its own tsconfig, which knows nothing of Node.
    exclude: { path: "^lib/server/console/browser/" },
    doNotFollow: { path: "node_modules" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
