/** The folders of lib/, lowest first. Each may import only those before it. */
const layers = [
  "store",
  "hadoop",
  "formats",
  "shuffle",
  "mapreduce",
  "programs",
  "testing",
  "workers",
  "hog",
  "hcatalog",
  "oozie",
  "actions",
  "machine",
  "notices",
  "runs",
  "coordinators",
  "localstack",
  "server",
  "cli",
];

module.exports = {
  forbidden: [
    ...layers.slice(0, -1).map((layer, index) => ({
      name: `${layer}-imports-only-lower-layers`,
      severity: "error",
      from: { path: `^lib/${layer}/` },
      to: { path: `^(lib/(${layers.slice(index + 1).join("|")})|cdk|functions)/` },
    })),
    {
      name: "only-the-store-touches-s3",
      severity: "error",
      from: { pathNot: "^lib/store/" },
      to: { path: "@aws-sdk/client-s3" },
    },
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
  ],
  options: {
    parser: "swc",
    // swc is not told to read JSX here. That folder has its own tsconfig, which knows nothing of Node.
    exclude: { path: "^lib/server/console/browser/" },
    doNotFollow: { path: "node_modules" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
